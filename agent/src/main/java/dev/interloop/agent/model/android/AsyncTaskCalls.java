package dev.interloop.agent.model.android;

import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.runtime.IdentityHashes;
import dev.interloop.agent.trace.Hashing;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The methods of {@code android.os.AsyncTask}, and its executors. */
final class AsyncTaskCalls {
    /** Like any static executor, these two are as new in each execution. */
    static final Executor SERIAL = executor(1, 1, new LinkedBlockingQueue<>(), "AsyncTask #");

    /** How many tasks a device runs at once depends on its release and its processors, so here any number can. */
    static final Executor PARALLEL = executor(0, Integer.MAX_VALUE, new SynchronousQueue<>(), "AsyncTask pool #");

    private AsyncTaskCalls() {}

    /** The JDK's own factory, with another prefix: one of ours would make it matter who submits first. */
    private static Executor executor(int core, int maximum, BlockingQueue<Runnable> queue, String prefix) {
        ThreadFactory factory = Executors.defaultThreadFactory();
        Internals.JVM.putReference(factory, Internals.offset(factory.getClass(), "namePrefix"), prefix);
        Executor executor = new ThreadPoolExecutor(core, maximum, 30, TimeUnit.SECONDS, queue, factory);
        IdentityHashes.stamp(executor, Hashing.mix(prefix.hashCode(), 0));
        return executor;
    }

    static @Nullable Object run(Call call) {
        return switch (call.method()) {
            case "<init>" -> construct(call);
            case "execute", "executeOnExecutor" -> execute(call);
            case "publishProgress" -> publishProgress(call);
            case "cancel" -> peer(call).cancel(LooperCalls.stepping(call), call.flag());
            case "isCancelled" -> peer(call).isCancelled(call.task());
            case "getStatus" -> status(call);
            case "get" -> peer(call).get(LooperCalls.stepping(call), call.millis(), unitOf(call));
            case "onCancelled" ->
                call.has("Object")
                        ? call.platform().invoke(call.task(), Platform.Virtual.ON_CANCELLED, call.self())
                        : null;
            case "onPreExecute", "onProgressUpdate", "onPostExecute" -> null;
            default -> throw call.unsupported();
        };
    }

    private static AsyncTaskPeer peer(Call call) {
        return AsyncTaskPeer.of(call.task(), call.platform(), call.self());
    }

    private static @Nullable TimeUnit unitOf(Call call) {
        return call.has("TimeUnit") ? (TimeUnit) call.required("TimeUnit") : null;
    }

    private static @Nullable Object construct(Call call) {
        if (!call.parameters().isEmpty()) throw call.unsupported();
        Peers.born(call.task(), call.self());
        // This only tells it from a mock. The state comes with the first use in each execution.
        Peers.attach(call.task(), call.self(), AsyncTaskPeer.class);
        return null;
    }

    private static @Nullable Object execute(Call call) {
        if (call.platform().mainLooper().putsOff(call)) return call.receiver();
        Executor executor = call.has("Executor") ? (Executor) call.required("Executor") : SERIAL;
        if (call.receiver() == null) call.task().run(() -> executor.execute(call.runnable()));
        else peer(call).execute(call.task(), executor, call.argument("Object[]"));
        return call.receiver();
    }

    private static @Nullable Object publishProgress(Call call) {
        peer(call).publishProgress(LooperCalls.stepping(call), call.argument("Object[]"));
        return null;
    }

    private static Object status(Call call) {
        String name = peer(call).status(call.task()).name();
        return Stream.of(call.platform().type("os.AsyncTask$Status").getEnumConstants())
                .filter(constant -> ((Enum<?>) constant).name().equals(name))
                .findFirst()
                .orElseThrow();
    }
}
