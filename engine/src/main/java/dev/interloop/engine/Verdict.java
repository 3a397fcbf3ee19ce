package dev.interloop.engine;

import java.util.Locale;

/** What an exploration has found. */
public enum Verdict {
    COMPLETE,
    INCOMPLETE,
    FAILED,
    DEADLOCK,
    LIVELOCK,
    ERROR;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
