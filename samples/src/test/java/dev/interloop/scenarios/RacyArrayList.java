package dev.interloop.scenarios;

import java.util.ArrayList;
import java.util.List;

/** Buggy. Two threads add to a plain ArrayList; the race is inside JDK code. */
public class RacyArrayList {
    public static void run() throws Exception {
        List<String> list = new ArrayList<>(8);
        Util.startAndJoin(new Thread(() -> list.add("a")), new Thread(() -> list.add("b")));
        Util.check(list.size() == 2, "element lost");
    }
}
