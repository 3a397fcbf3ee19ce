package example;

final class Counter {
    private int count;

    void increment() {
        count++;
    }

    int count() {
        return count;
    }
}
