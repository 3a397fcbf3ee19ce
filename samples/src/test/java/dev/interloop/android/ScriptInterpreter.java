package dev.interloop.android;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import android.os.Handler;
import android.os.HandlerThread;
import android.os.Looper;
import android.os.Message;
import android.os.MessageQueue;
import android.os.SystemClock;
import dev.interloop.EventDrivenExplore;
import dev.interloop.Strategy;
import dev.interloop.android.Script.Action;
import dev.interloop.harness.Explored;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs a script on the Android API as an explored test, and gathers the outcomes of all executions. */
final class ScriptInterpreter {
    private static final String BEGIN = "begin";
    private static final String END = " => ";

    /** Printing takes no step and is never undone, so it adds no conflicts and outlives the execution. */
    private static final ByteArrayOutputStream PRINTED = new ByteArrayOutputStream();

    private static final PrintStream LOG = new PrintStream(PRINTED, true, StandardCharsets.UTF_8);
    private static @Nullable Script current;

    private final Script script = Objects.requireNonNull(current);
    private final int[] memory = new int[Script.VARIABLES];
    private final Object token = new Object();
    private final Runnable[] runnables = new Runnable[Script.BODIES];
    private final Handler[] handlers = new Handler[Script.HANDLERS];
    private final HandlerThread worker = new HandlerThread("worker");
    private final long start = SystemClock.uptimeMillis();

    /** What a search has reached. */
    record Result(Explored explored, Set<String> outcomes) {}

    static Result explore(Script script, Strategy strategy) {
        current = script;
        PRINTED.reset();
        Map<String, String> parameters = Map.of(
                "interloop.strategy", strategy.name(), "interloop.timersRace", String.valueOf(script.timersRace()));

        Explored explored = Explored.run(Explorer.class, "run", parameters);
        Set<String> outcomes = new TreeSet<>();
        List<String> lines = new ArrayList<>();
        for (String line : PRINTED.toString(StandardCharsets.UTF_8).lines().toList()) {
            if (line.equals(BEGIN)) lines.clear();
            else if (line.startsWith(END))
                outcomes.add(lines.stream().sorted().collect(Collectors.joining("; ")) + line);
            else lines.add(line);
        }
        return new Result(explored, outcomes);
    }

    static class Explorer {
        @EventDrivenExplore(maxSeconds = 600, maxExecutions = 1_000_000)
        void run() throws InterruptedException {
            LOG.println(BEGIN);
            new ScriptInterpreter().run();
        }
    }

    private void run() throws InterruptedException {
        worker.start();
        List<Looper> loopers = List.of(Looper.getMainLooper(), worker.getLooper());
        for (int i = 0; i < runnables.length; i++) {
            int body = i;
            runnables[i] = () -> runBody("m", body);
        }
        Handler.Callback callback = message -> runBody("m", message.what - 1);
        for (int i = 0; i < handlers.length; i++) {
            Looper looper = loopers.get(script.looperOf(i));
            handlers[i] =
                    Script.isAsynchronous(i) ? Handler.createAsync(looper, callback) : new Handler(looper, callback);
        }
        for (int i = 0; i < script.threads().size(); i++) {
            int thread = i;
            new Thread(() -> runLine("t" + thread, script.threads().get(thread))).start();
        }
        Fixture.settle();
        LOG.println(END + Arrays.toString(memory));
    }

    private boolean runBody(String kind, int body) {
        runLine(kind + body, script.bodies().get(body));
        return false;
    }

    private void runLine(String name, List<Action> actions) {
        String seen = name;
        for (int i = 0; i < actions.size(); i++) seen = seen.concat(" " + perform(actions.get(i)));
        LOG.println(seen);
    }

    private Object perform(Action action) {
        Handler handler = handlers[action.target()];
        Runnable runnable = runnables[action.body()];
        Object tag = action.tagged() ? token : null;
        int what = action.body() + 1;
        return switch (action.verb()) {
            case READ -> memory[action.target()];
            case POST, POST_DELAYED, POST_AT, POST_AT_FRONT ->
                action.runnable()
                        ? post(handler, runnable, tag, action)
                        : send(handler.obtainMessage(what, tag), action);
            case HAS -> action.runnable() ? handler.hasCallbacks(runnable) : handler.hasMessages(what, tag);
            case UPTIME -> SystemClock.uptimeMillis() - start;
            case REMOVE_BARRIER -> removeFirstBarrier(handler.getLooper().getQueue());
            default -> {
                command(handler, runnable, tag, action);
                yield "-";
            }
        };
    }

    private boolean post(Handler handler, Runnable runnable, @Nullable Object tag, Action action) {
        if (action.verb() == Script.Verb.POST_AT_FRONT && tag != null) {
            Message message = Message.obtain(handler, runnable);
            message.obj = tag;
            return send(message, action);
        }
        return switch (action.verb()) {
            case POST -> tag == null ? handler.post(runnable) : handler.postDelayed(runnable, tag, 0);
            case POST_DELAYED -> handler.postDelayed(runnable, tag, action.number());
            case POST_AT -> handler.postAtTime(runnable, tag, start + action.number());
            default -> handler.postAtFrontOfQueue(runnable);
        };
    }

    private boolean send(Message message, Action action) {
        Handler handler = message.getTarget();
        return switch (action.verb()) {
            case POST -> handler.sendMessage(message);
            case POST_DELAYED -> handler.sendMessageDelayed(message, action.number());
            case POST_AT -> handler.sendMessageAtTime(message, start + action.number());
            default -> handler.sendMessageAtFrontOfQueue(message);
        };
    }

    private static boolean removeFirstBarrier(MessageQueue queue) {
        try {
            queue.removeSyncBarrier(0);
            return true;
        } catch (IllegalStateException e) {
            return false;
        }
    }

    private void command(Handler handler, Runnable runnable, @Nullable Object tag, Action action) {
        switch (action.verb()) {
            case WRITE -> memory[action.target()] = action.number();
            case REMOVE -> {
                if (action.runnable()) handler.removeCallbacks(runnable, tag);
                else handler.removeMessages(action.body() + 1, tag);
            }
            case REMOVE_ALL -> handler.removeCallbacksAndMessages(tag);
            case QUIT -> worker.quit();
            case QUIT_SAFELY -> worker.quitSafely();
            case JOIN_LOOPER -> assertDoesNotThrow(() -> worker.join());
            case SLEEP -> SystemClock.sleep(action.number());
            case POST_BARRIER -> handler.getLooper().getQueue().postSyncBarrier();
            default -> handler.getLooper().getQueue().addIdleHandler(() -> runBody("i", action.body()));
        }
    }
}
