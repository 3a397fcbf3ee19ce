package dev.interloop.engine.report.replay;

import dev.interloop.agent.runtime.Landmarks;
import dev.interloop.agent.trace.Trace;

/**
 * Names a step so that another JVM finds it again, although a cold cache or a debugger may add steps there.
 *
 * @param count which of the task's steps with that landmark it is, from one
 */
public record Bookmark(int task, int landmark, int count) {
    public static Bookmark of(Trace trace, int step) {
        int task = trace.task(step);
        int landmark = Landmarks.of(trace, step);
        int count = 0;
        for (int earlier = 0; earlier <= step; earlier++) {
            if (trace.task(earlier) == task && Landmarks.of(trace, earlier) == landmark) count++;
        }
        return new Bookmark(task, landmark, count);
    }

    /** The step, or {@link Trace#NONE}. */
    public int in(Trace trace) {
        for (int step = 0, seen = 0; step < trace.executedSteps(); step++) {
            if (trace.task(step) == task && Landmarks.of(trace, step) == landmark && ++seen == count) return step;
        }
        return Trace.NONE;
    }
}
