package dev.interloop.scenarios;

import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** Buggy. containsKey then put on a ConcurrentHashMap. */
public class CheckThenAct {
    public static void run() throws Exception {
        ConcurrentHashMap<String, Object> cache = new ConcurrentHashMap<>();
        AtomicInteger created = new AtomicInteger();
        Runnable load = () -> {
            if (!cache.containsKey("k")) {
                cache.put("k", new Object());
                created.incrementAndGet();
            }
        };
        Util.startAndJoin(new Thread(load), new Thread(load));
        Util.check(created.get() == 1, "created twice");
    }
}
