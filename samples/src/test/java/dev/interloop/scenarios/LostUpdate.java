package dev.interloop.scenarios;

/** Buggy. Two threads increment a plain (non-volatile) field. */
public class LostUpdate {
    int count;

    public static void run() throws Exception {
        LostUpdate s = new LostUpdate();
        Util.startAndJoin(new Thread(() -> s.count++), new Thread(() -> s.count++));
        Util.check(s.count == 2, "lost update");
    }
}
