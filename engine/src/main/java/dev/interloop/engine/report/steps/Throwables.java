package dev.interloop.engine.report.steps;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Reads what a program threw. Its methods are the program's code, so they are called between executions only. */
public final class Throwables {
    private Throwables() {}

    public static String text(Throwable thrown) {
        try {
            return Objects.requireNonNullElse(
                    thrown.toString(), thrown.getClass().getName());
        } catch (RuntimeException | StackOverflowError e) {
            return thrown.getClass().getName() + " (its message cannot be read: "
                    + e.getClass().getName() + ")";
        }
    }

    /** The throwable and its causes, which may form a cycle. */
    public static List<Throwable> chain(Throwable thrown, int limit) {
        List<Throwable> chain = new ArrayList<>();
        Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        for (Throwable each = thrown; each != null && chain.size() < limit && seen.add(each); each = each.getCause()) {
            chain.add(each);
        }
        return chain;
    }

    public static Place place(Throwable thrown) {
        return Place.of(List.of(thrown.getStackTrace()));
    }
}
