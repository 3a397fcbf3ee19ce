package dev.interloop.agent.model.jdk;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.model.Time;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.BusyWait;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.RareChange;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.runtime.Wait;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import org.jspecify.annotations.Nullable;

/** References that the program clears or enqueues. The collector never clears one to an object of the execution. */
public final class References {
    private static final RareChange REFERENT = new RareChange("a reference is cleared", "referent");
    private static final long REFERENT_FIELD = Internals.offset(Reference.class, "referent");

    private static final long QUEUE_FIELD = Internals.offset(Reference.class, "queue");
    private static final String ENQUEUED = "a reference is enqueued";
    /** Its level counts the references that the program has put in a queue. */
    private static final Aspect QUEUED = new Aspect("");

    private References() {}

    /** Stands before each call that could be a reference's {@code get}, which the JVM runs without its code. */
    @Hook
    public static void mayDereference(Task task, @Nullable Object receiver) {
        if (receiver instanceof Reference<?>) REFERENT.read(task, receiver);
    }

    @Intercept("java/lang/ref/Reference.enqueue")
    public static void enqueue(Task task, Reference<?> reference) {
        clear(task, reference);
        ReferenceQueue<?> queue = Internals.field(reference, QUEUE_FIELD, ReferenceQueue.class);
        // The JDK's own subclass marks a reference without a queue, or one that has been through it.
        if (queue.getClass().getNestHost() == ReferenceQueue.class && queue.getClass() != ReferenceQueue.class) return;
        task.execution.require(ENQUEUED, null);
        Location queued = task.heap.of(queue, QUEUED);
        task.access(queued, Mode.WRITE).step(Op.RELEASE);
        // Another task may have enqueued it meanwhile.
        if (Internals.JVM.getReference(reference, QUEUE_FIELD) == queue) task.change(queued, 1);
    }

    @Intercept("java/lang/ref/ReferenceQueue.poll")
    public static void poll(Task task, ReferenceQueue<?> queue) {
        if (!task.execution.refined(ENQUEUED, null)) return;
        Location queued = task.heap.of(queue, QUEUED);
        task.access(queued, Mode.READ).step(Op.QUERY);
        if (queued.level() > 0) task.change(queued, Mode.WRITE, -1);
    }

    @Intercept("java/lang/ref/ReferenceQueue.remove()Ljava/lang/ref/Reference;")
    public static @Nullable Object remove(Task task, ReferenceQueue<?> queue) throws InterruptedException {
        return removeWithin(task, queue, 0);
    }

    @Intercept("java/lang/ref/ReferenceQueue.remove(J)Ljava/lang/ref/Reference;")
    public static @Nullable Object removeWithin(Task task, ReferenceQueue<?> queue, long millis)
            throws InterruptedException {
        if (millis < 0) return Bridge.PROCEED;
        BusyWait.hint(task);
        Location queued = task.heap.of(queue, QUEUED);
        long nanos = millis == 0 ? Wait.FOREVER : Time.toNanos(millis, 0);
        if (!Wait.interruptibly(task, Op.AWAIT, queued, Mode.WRITE, 1, Wait.Interrupt.LAST, nanos)) return null;
        task.change(queued, -1);
        return queue.poll();
    }

    @Intercept("java/lang/ref/Reference.clear")
    public static void clear(Task task, Reference<?> receiver) {
        // Nobody can read a phantom reference, and the JDK clears one whenever it closes a file.
        if (receiver instanceof PhantomReference<?>) return;
        REFERENT.write(task, receiver);
        if (task.heap.isNew(receiver)) return;
        Object referent = Internals.JVM.getReference(receiver, REFERENT_FIELD);
        task.heap.onUndo(() -> Internals.JVM.putReference(receiver, REFERENT_FIELD, referent));
    }
}
