package dev.interloop.agent.model.jdk;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.List;

/** The two parts of a throwable that tasks share: its cause, and what it has suppressed. */
public final class Throwables {
    private static final Aspect CAUSE = new Aspect("cause");
    private static final Aspect SUPPRESSED = new Aspect("suppressed");
    private static final long SUPPRESSED_LIST = Internals.offset(Throwable.class, "suppressedExceptions");

    private Throwables() {}

    @Intercept("java/lang/Throwable.getCause")
    public static void getCause(Task task, Throwable thrown) {
        task.access(task.heap.of(thrown, CAUSE), Mode.READ).step(Op.QUERY);
    }

    @Intercept("java/lang/Throwable.initCause")
    public static void initCause(Task task, Throwable thrown) {
        write(task, thrown, CAUSE);
        restoreLater(task, thrown, Internals.offset(Throwable.class, "cause"));
    }

    @Intercept("java/lang/Throwable.getSuppressed")
    public static void getSuppressed(Task task, Throwable thrown) {
        task.access(task.heap.of(thrown, SUPPRESSED), Mode.READ).step(Op.QUERY);
    }

    @Intercept("java/lang/Throwable.addSuppressed")
    public static void addSuppressed(Task task, Throwable thrown) {
        // Without a list, suppression is switched off.
        if (!(Internals.JVM.getReference(thrown, SUPPRESSED_LIST) instanceof List<?>)) return;
        write(task, thrown, SUPPRESSED);
        if (restoreLater(task, thrown, SUPPRESSED_LIST)
                && Internals.JVM.getReference(thrown, SUPPRESSED_LIST) instanceof ArrayList<?> list) {
            Internals.JVM.putReference(thrown, SUPPRESSED_LIST, new ArrayList<>(list));
        }
    }

    private static void write(Task task, Throwable thrown, Aspect aspect) {
        Location part = task.heap.of(thrown, aspect);
        task.access(part, Mode.WRITE).step(Op.CALL);
        task.change(part, 1);
    }

    /** Returns whether the throwable is old. The one that a failure reports keeps what it has gained. */
    private static boolean restoreLater(Task task, Throwable thrown, long field) {
        if (task.heap.isNew(thrown)) return false;
        Object before = Internals.JVM.getReference(thrown, field);
        task.heap.onUndo(() -> {
            if (!task.execution.failedWith(thrown)) Internals.JVM.putReference(thrown, field, before);
        });
        return true;
    }
}
