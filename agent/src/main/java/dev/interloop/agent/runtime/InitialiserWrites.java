package dev.interloop.agent.runtime;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Notices a class initialiser that writes memory which the execution has already changed, as when it registers itself
 * in a collection that the test has added to. Restoring that memory would lose the initialiser's work, or leave the
 * collection torn. So the changes so far stay, and later executions no longer start from a clean state.
 */
final class InitialiserWrites {
    private final Execution execution;
    private final String className;
    private final List<Location> changed = new ArrayList<>();
    private final List<@Nullable Object> values = new ArrayList<>();

    InitialiserWrites(Execution execution, String className) {
        this.execution = execution;
        this.className = className;
        for (int id = 0; id < execution.trace.locations(); id++) {
            Location cell = execution.heap.get(id);
            if (!cell.saved) continue;
            changed.add(cell);
            values.add(valueOf(cell));
        }
    }

    private static @Nullable Object valueOf(Location cell) {
        if (cell.type == ValueType.REFERENCE) return Internals.JVM.getReference(cell.base, cell.key);
        return cell.type.load(cell.base, cell.key);
    }

    /** Call when the initialiser has ended. */
    void check() {
        boolean overwritten = false;
        for (int i = 0; i < changed.size(); i++) {
            Location cell = changed.get(i);
            Object now = valueOf(cell);
            overwritten |=
                    cell.type == ValueType.REFERENCE ? now != values.get(i) : !Objects.equals(now, values.get(i));
        }
        if (!overwritten) return;
        for (Location cell : changed) {
            if (cell.type == ValueType.REFERENCE) cell.savedReference = valueOf(cell);
            else cell.savedBits = cell.type.load(cell.base, cell.key);
        }
        Initialisers.leaked(
                execution,
                "the initialiser of " + className.replace('/', '.') + " wrote static state that the test had already"
                        + " changed, so that state could not be restored. Initialise the class in @BeforeAll");
    }
}
