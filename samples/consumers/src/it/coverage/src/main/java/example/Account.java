package example;

public final class Account {
    /** Hears of each withdrawal. */
    public interface Listener {
        void paid(int amount);
    }

    private final Listener listener;
    private int balance = 10;

    public Account(Listener listener) {
        this.listener = listener;
    }

    public synchronized void deposit(int amount) {
        balance += amount;
    }

    public synchronized boolean withdraw(int amount) {
        if (balance < amount) return false;
        balance -= amount;
        listener.paid(amount);
        return true;
    }

    public static int fee(int amount) {
        return amount > 100 ? 0 : 1;
    }
}
