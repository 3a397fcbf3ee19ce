package dev.interloop.agent.model.executor;

import dev.interloop.agent.bridge.After;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.runtime.Fusion;
import dev.interloop.agent.runtime.Task;
import java.util.List;

/** The JDK's lock-free bookkeeping around the program's callbacks: what lies between two of them is one step. */
public final class FusedBookkeeping {
    private static final String COMPLETER = "java/util/concurrent/CountedCompleter";
    private static final String SUBSCRIPTION = "java/util/concurrent/SubmissionPublisher$BufferedSubscription";
    private static final Fusion.Family COMPLETERS = new Fusion.Family(false, List.of(COMPLETER));
    private static final Fusion.Family SUBSCRIPTIONS = new Fusion.Family(false, List.of(SUBSCRIPTION));

    private FusedBookkeeping() {}

    static void countingDown(Task task) {
        Fusion.begin(task, COMPLETERS);
    }

    @Intercept({COMPLETER + ".firstComplete", COMPLETER + ".decrementPendingCountUnlessZero"})
    public static void decrementing(Task task) {
        countingDown(task);
    }

    @Intercept({SUBSCRIPTION + ".offer", SUBSCRIPTION + ".consume", SUBSCRIPTION + ".onComplete"})
    public static void publishing(Task task) {
        Fusion.begin(task, SUBSCRIPTIONS);
    }

    @After({
        COMPLETER + ".tryComplete",
        COMPLETER + ".propagateCompletion",
        COMPLETER + ".firstComplete",
        COMPLETER + ".decrementPendingCountUnlessZero",
        SUBSCRIPTION + ".offer",
        SUBSCRIPTION + ".consume",
        SUBSCRIPTION + ".onComplete"
    })
    public static void returned(Task task) {
        Fusion.end(task);
    }
}
