package dev.interloop.engine.report;

import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.StepDetail;
import dev.interloop.agent.trace.TaskDetail;
import dev.interloop.agent.trace.Trace;
import java.util.Locale;

/** The text that explains a failing execution: what went wrong, and the steps that led to it. */
public final class FailureReport {
    private static final int LAST_STEPS = 60;

    private FailureReport() {}

    /** Runs the execution again, to gather its details. */
    public static String of(Runner runner, Trace failing) {
        StringBuilder text = new StringBuilder(
                failing.thrown() == null ? failing.message() : failing.thrown().toString());
        Schedule schedule = Schedule.of(failing);
        schedule.requestDetails();
        Trace trace = runner.run(schedule);
        for (int step = Math.max(0, trace.steps() - LAST_STEPS); step < trace.steps(); step++) {
            TaskDetail task = trace.taskDetails().get(trace.task(step));
            StepDetail detail = trace.stepDetails().get(step);
            String line = detail.stack().stream()
                    .filter(frame -> Stacks.isProgram(frame.getClassName()))
                    .findFirst()
                    .map(frame -> "(" + frame.getFileName() + ":" + frame.getLineNumber() + ")")
                    .orElse("");
            String blocked = step < trace.executedSteps() ? "" : "blocked in ";
            String op = trace.op(step).name().toLowerCase(Locale.ROOT);
            text.append("\n  ")
                    .append(String.join(
                            " ", task.thread(), task.handler(), blocked + op, detail.subject(), detail.value(), line));
        }
        return text.toString();
    }
}
