package dev.interloop.agent.model;

import dev.interloop.agent.bridge.EvenMuted;
import dev.interloop.agent.bridge.Hook;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Redirect;
import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.runtime.BusyWait;
import dev.interloop.agent.runtime.Initialisers;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Hashing;
import org.jspecify.annotations.Nullable;

/** The hooks on loops, exception handlers and class initialisers. None of them is a step. */
public final class ControlFlow {
    private ControlFlow() {}

    @Hook
    public static long turn(Task task, long mark, long locals) {
        return BusyWait.turn(task, mark, locals);
    }

    @Hook
    public static void countedTurn(Task task) {
        BusyWait.count(task);
    }

    @Hook
    public static long mixLong(Task task, long hash, long local) {
        return Hashing.mix(hash, local);
    }

    @Hook
    public static long mixDouble(Task task, long hash, double local) {
        return Hashing.mix(hash, Double.doubleToRawLongBits(local));
    }

    @Hook
    public static long mixReference(Task task, long hash, @Nullable Object local) {
        return Hashing.mix(hash, System.identityHashCode(local));
    }

    @Redirect("java/lang/Thread.onSpinWait()V")
    public static void onSpinWait(Task task) {
        BusyWait.hint(task);
    }

    @Redirect("java/lang/Thread.yield()V")
    public static void giveWay(Task task) {
        BusyWait.hint(task);
    }

    @Hook
    public static void caught(Task task) {
        task.execution.checkLive();
    }

    @Hook
    @EvenMuted
    public static void initialising(Task task, String className) {
        Initialisers.enter(task, className);
    }

    @Hook
    @EvenMuted
    public static void initialised(Task task) {
        Initialisers.exit();
    }

    @Hook
    public static void tooLarge(Task task, int siteId) {
        Site site = Sites.get(siteId);
        throw task.execution.error("the method " + site.frame().getClassName() + "." + site.method + " cannot be"
                + " rewritten: with hooks it would pass the JVM's limit of 64 KB. Split the method");
    }

    @Intercept({"java/lang/Runtime.exit", "java/lang/Runtime.halt"})
    public static void exit(Task task, Runtime runtime, int status) {
        task.execution.fail(task, new IllegalStateException("the test asked the JVM to exit with status " + status));
        task.execution.checkLive();
    }
}
