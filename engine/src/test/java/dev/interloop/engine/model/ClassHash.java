package dev.interloop.engine.model;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;

/** A hash of an execution's steps and of the order of their conflicts. */
final class ClassHash {
    /** For each object: the mode of its latest accesses that commute, their steps' sum, and that of those before. */
    private final Mode[] mode;

    private final long[] latest;
    private final long[] before;
    private long hash;

    ClassHash(int objects) {
        mode = new Mode[objects];
        latest = new long[objects];
        before = new long[objects];
    }

    ClassHash(ClassHash other) {
        mode = other.mode.clone();
        latest = other.latest.clone();
        before = other.before.clone();
        hash = other.hash;
    }

    void step(long step) {
        hash += step;
    }

    void access(long step, int object, Mode how) {
        if (mode[object] == null || !how.commutesWith(mode[object])) {
            before[object] = latest[object];
            latest[object] = 0;
            mode[object] = how;
        }
        latest[object] += step;
        hash += Hashing.mix(step + object, before[object]);
    }

    long value() {
        return hash;
    }
}
