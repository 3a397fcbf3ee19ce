package dev.interloop.scenarios;

/**
 * Buggy. Racy lazy init of a static, deliberately never reset: unless the tool restores statics,
 * only the first execution can fail. Volatile, so that only static handling is being measured.
 */
public class StaticLazyInit {
    static volatile Object instance;

    Object first, second;

    static Object get() {
        Object o = instance;
        if (o == null) instance = o = new Object();
        return o;
    }

    public static void run() throws Exception {
        StaticLazyInit s = new StaticLazyInit();
        Util.startAndJoin(new Thread(() -> s.first = get()), new Thread(() -> s.second = get()));
        Util.check(s.first == s.second, "two singletons");
    }
}
