package dev.interloop.agent.runtime;

import dev.interloop.agent.trace.Schedule;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** A schedule's turns, read as preferences: of the tasks that can run, the one with the earliest turn left does. */
final class Wishes {
    private static final int NONE = Integer.MAX_VALUE;

    /** For each task that has turns left, the first of them. */
    private final Map<Long, Integer> firstTurns = new HashMap<>();

    /** For each turn, the same task's next. */
    private final int[] followers;

    private final int[] stepsLeft;

    Wishes(Schedule schedule) {
        followers = new int[schedule.turns()];
        stepsLeft = new int[schedule.turns()];
        for (int turn = schedule.turns() - 1; turn >= 0; turn--) {
            followers[turn] = Objects.requireNonNullElse(firstTurns.put(schedule.task(turn), turn), NONE);
            stepsLeft[turn] = schedule.length(turn);
        }
    }

    boolean hasTurn(Task task) {
        return firstTurns.containsKey(task.name);
    }

    /** Lower goes first. */
    int rank(Task task) {
        return firstTurns.getOrDefault(nameFor(task), NONE);
    }

    void stepped(Task task) {
        int turn = rank(task);
        if (turn == NONE || --stepsLeft[turn] > 0) return;
        if (followers[turn] == NONE) firstTurns.remove(nameFor(task));
        else firstTurns.put(nameFor(task), followers[turn]);
    }

    private long nameFor(Task task) {
        return hasTurn(task) ? task.name : Schedule.ANY_TASK;
    }
}
