package dev.interloop.harness;

/** The smallest racing programs, for tests that are about something else. */
public final class Race {
    private int count;

    /** Passes, in two executions. */
    public static void benign() throws InterruptedException {
        Race race = new Race();
        Concurrently.run(() -> race.count = 1, () -> race.count = 2);
    }

    /** Fails under some schedules, and not under the first. */
    public static void lostUpdate() throws InterruptedException {
        if (count() != 2) throw new AssertionError("an update was lost");
    }

    /** Gives 2 under the first schedule, and 1 under some others. */
    public static int count() throws InterruptedException {
        Race race = new Race();
        Concurrently.run(() -> race.count++, () -> race.count++);
        return race.count;
    }
}
