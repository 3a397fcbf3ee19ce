package dev.interloop.agent.model.jdk;

import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.RareChange;
import dev.interloop.agent.runtime.Task;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/** Weak and soft references that the program clears. The collector never clears one to an object of the execution. */
public final class References {
    private static final RareChange REFERENT = new RareChange("a reference is cleared", "referent");
    private static final long REFERENT_FIELD = Internals.offset(Reference.class, "referent");

    private References() {}

    /** Stands before each call that could be a reference's {@code get}, which the JVM runs without its code. */
    @Hook
    public static void mayDereference(Task task, @Nullable Object receiver) {
        if (receiver instanceof Reference<?>) REFERENT.read(task, receiver);
    }

    @Intercept({"java/lang/ref/Reference.clear", "java/lang/ref/Reference.enqueue"})
    public static void clear(Task task, Reference<?> receiver) {
        // Nobody can read a phantom reference, and the JDK clears one whenever it closes a file.
        if (receiver instanceof PhantomReference<?>) return;
        REFERENT.write(task, receiver);
        if (task.heap.isNew(receiver)) return;
        Object referent = Internals.JVM.getReference(receiver, REFERENT_FIELD);
        task.heap.onUndo(() -> Internals.JVM.putReference(receiver, REFERENT_FIELD, referent));
    }
}
