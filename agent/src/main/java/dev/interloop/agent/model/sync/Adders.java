package dev.interloop.agent.model.sync;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * LongAdder. Additions go to its base, and commute; the other methods run as real code. Under contention the real
 * class spreads additions over cells, so that a sum can include a later one and miss an earlier one. That shows only
 * if their amounts differ, and then the real code runs.
 */
public final class Adders {
    private static final String TYPE = "java/util/concurrent/atomic/LongAdder.";
    private static final Fallback REAL_CODE = new Fallback("the program may see a torn sum of a LongAdder");
    private static final Aspect USE = new Aspect("(use)");
    private static final long BASE = Internals.offset(Internals.type("java.util.concurrent.atomic.Striped64"), "base");

    private static final class Use {
        @Nullable
        Task firstAdder;

        boolean addersDiffer;

        @Nullable
        Task firstReader;

        boolean readersDiffer;

        /** Among the additions that a sum has come before. The search tries that order wherever it is possible. */
        long firstAmount;

        boolean amountsDiffer;

        boolean tears(Task task, long amount) {
            if (firstAdder == null) firstAdder = task;
            addersDiffer |= task != firstAdder;
            if (firstReader != null && (readersDiffer || firstReader != task)) {
                if (firstAmount == 0) firstAmount = amount;
                amountsDiffer |= amount != firstAmount;
            }
            return addersDiffer && amountsDiffer;
        }
    }

    private Adders() {}

    private static Use useOf(Task task, LongAdder adder) {
        Location location = task.heap.of(adder, USE);
        if (location.state == null) location.state = new Use();
        return (Use) location.state;
    }

    @Intercept(TYPE + "add")
    public static @Nullable Object add(Task task, LongAdder adder, long amount) {
        if (REAL_CODE.holds(task, adder)) return Bridge.PROCEED;
        Location base = task.heap.cell(adder, BASE, ValueType.LONG);
        task.access(base, Mode.UPDATE).step(Op.ATOMIC);
        if (amount == 0) return null;
        if (useOf(task, adder).tears(task, amount)) REAL_CODE.require(task, adder);
        task.heap.save(base);
        Internals.JVM.putLong(adder, BASE, Internals.JVM.getLong(adder, BASE) + amount);
        task.change(base, 1);
        return null;
    }

    @Intercept({TYPE + "sum", TYPE + "sumThenReset", TYPE + "reset"})
    public static void sum(Task task, LongAdder adder) {
        Use use = useOf(task, adder);
        if (use.firstReader == null) use.firstReader = task;
        use.readersDiffer |= task != use.firstReader;
    }
}
