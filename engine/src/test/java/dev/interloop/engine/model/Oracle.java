package dev.interloop.engine.model;

import dev.interloop.engine.search.LongIntMap;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/** Brute force: takes every enabled step in every reachable state. */
public final class Oracle {
    private Oracle() {}

    /** Returns nothing if the program has more than {@code maxStates} states. */
    public static Optional<Behaviours> enumerate(Program program, int maxStates) {
        Behaviours behaviours = new Behaviours();
        LongIntMap seen = new LongIntMap();
        Deque<Machine> open = new ArrayDeque<>(List.of(new Machine(new Code(program))));
        while (!open.isEmpty()) {
            if (seen.size() > maxStates) return Optional.empty();
            Machine state = open.pop();
            boolean atRest = true;
            for (int task = 0; task < state.phase.length; task++) {
                if (!state.enabled(task)) continue;
                atRest = false;
                Machine next = new Machine(state);
                next.step(task, Effects.IGNORED);
                takeSilentSteps(next);
                if (seen.putIfAbsent(next.stateHash(), 0) == LongIntMap.ABSENT) open.push(next);
            }
            if (atRest) state.report(behaviours);
        }
        return Optional.of(behaviours);
    }

    /** A step that touches nothing and disables nothing gives the same behaviours whenever it is taken. */
    private static void takeSilentSteps(Machine state) {
        int task = 0;
        while (task < state.phase.length) {
            boolean silent = state.enabled(task) && state.isSilent(task);
            if (silent) state.step(task, Effects.IGNORED);
            task = silent ? 0 : task + 1;
        }
    }
}
