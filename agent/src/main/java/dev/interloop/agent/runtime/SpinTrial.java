package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Ending;

/**
 * A loop that looks like a busy-wait may advance in state that has no hooks. So before anything relies on its staying
 * blocked, such as a time-out or a verdict, it is made to go on while nothing else runs. Whether it ends by itself
 * becomes a refinement, so each loop is tried once in a test.
 */
final class SpinTrial {
    private static final int MAX_STEPS = 50_000;

    private final Execution execution;
    private final int loop;
    private final int lastStep;

    /** The loop is known by the landmark of a turn's first step. */
    SpinTrial(Execution execution, int loop) {
        this.execution = execution;
        this.loop = loop;
        int steps = execution.trace.steps();
        lastStep = steps + Math.min(MAX_STEPS, (execution.settings.maxSteps() - steps) / 2);
    }

    static boolean endsByItself(Execution execution, int loop) {
        return execution.refined(finding(loop, true), null);
    }

    static boolean isDue(Execution execution, int loop) {
        return !execution.refined(finding(loop, false), null);
    }

    private static String finding(int loop, boolean ends) {
        return (ends ? "a loop ends by itself: " : "a loop spins: ") + loop;
    }

    /** Call for each idle turn of any task. */
    void turned(int turningLoop) {
        if (turningLoop != loop) conclude(true);
        else if (execution.trace.steps() >= lastStep) conclude(false);
        execution.checkLive();
    }

    /** Ends the execution, and the search starts again. */
    void conclude(boolean ended) {
        execution.session.refinements.add(finding(loop, ended), null);
        execution.end(Ending.REMODELLED, finding(loop, ended), null);
    }
}
