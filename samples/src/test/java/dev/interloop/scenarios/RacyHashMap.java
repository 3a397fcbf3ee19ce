package dev.interloop.scenarios;

import java.util.HashMap;
import java.util.Map;

/** Buggy. Two threads put into a plain HashMap; the race is inside JDK code. */
public class RacyHashMap {
    public static void run() throws Exception {
        Map<String, String> map = new HashMap<>();
        Util.startAndJoin(new Thread(() -> map.put("a", "1")), new Thread(() -> map.put("b", "2")));
        Util.check(map.size() == 2, "entry lost");
    }
}
