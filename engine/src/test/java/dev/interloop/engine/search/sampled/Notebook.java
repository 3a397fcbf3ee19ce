package dev.interloop.engine.search.sampled;

import java.util.Map;
import java.util.TreeMap;

/** What each action of a script has returned. It is in Interloop's own package, so it adds no step of its own. */
public final class Notebook {
    private static final String[] VALUES = new String[64];

    private Notebook() {}

    public static void note(int action, String value) {
        VALUES[action] = value;
    }

    /** Returns the outcome of the latest execution, and forgets it. */
    static Map<Integer, String> take() {
        Map<Integer, String> outcome = new TreeMap<>();
        for (int action = 0; action < VALUES.length; action++) {
            if (VALUES[action] != null) outcome.put(action, VALUES[action]);
            VALUES[action] = null;
        }
        return outcome;
    }
}
