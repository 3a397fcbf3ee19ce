package dev.interloop.agent.model.android;

import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One AsyncTask in one execution: a real FutureTask in the background, and posts to the main looper. */
final class AsyncTaskPeer {
    /** In the order in which a task passes through them. */
    enum Status {
        PENDING,
        RUNNING,
        FINISHED
    }

    private static final Aspect STATUS = new Aspect("(status)");
    private static final Aspect CANCELLED = new Aspect("(cancelled)");
    private static final Aspect BEGUN = new Aspect("(doInBackground)");

    private final Platform platform;
    private final Object asyncTask;
    /** Stands for the Handler that AsyncTask keeps to itself. */
    private final HandlerPeer toMain;

    private final FutureTask<@Nullable Object> future = new Background();
    /** Its level is the ordinal of the {@link Status}. */
    private final Location status;

    private final Location cancelled;
    private final Location begun;
    private @Nullable Object parameters;
    private @Nullable Object result;

    private AsyncTaskPeer(Task task, Platform platform, Object asyncTask, Location status) {
        this.platform = platform;
        this.asyncTask = asyncTask;
        this.status = status;
        toMain = new HandlerPeer(asyncTask, platform.mainLooper(), null, false);
        cancelled = task.heap.of(asyncTask, CANCELLED);
        begun = task.heap.of(asyncTask, BEGUN);
        task.heap.born(future, Hashing.mix(System.identityHashCode(asyncTask), 0));
    }

    static AsyncTaskPeer of(Task task, Platform platform, Object asyncTask) {
        Location status = task.heap.of(asyncTask, STATUS);
        if (status.state == null) status.state = new AsyncTaskPeer(task, platform, asyncTask, status);
        return (AsyncTaskPeer) status.state;
    }

    private static long read(Task task, Location location) {
        if (!task.muted()) task.access(location, Mode.READ).step(Op.QUERY);
        return location.level();
    }

    private static void write(Task task, Location location, long level, Op op) {
        task.access(location, Mode.WRITE).step(op);
        task.change(location, level - location.level());
    }

    Status status(Task task) {
        return Status.values()[(int) read(task, status)];
    }

    boolean isCancelled(Task task) {
        return read(task, cancelled) > 0;
    }

    @SuppressWarnings("EnumOrdinal") // A level is a number.
    private void moveTo(Task task, Status next) {
        write(task, status, next.ordinal(), Op.CALL);
    }

    void execute(Task task, Executor executor, @Nullable Object parameters) {
        Status before = status(task);
        if (before == Status.RUNNING) {
            throw new IllegalStateException("Cannot execute task: the task is already running.");
        } else if (before == Status.FINISHED) {
            throw new IllegalStateException(
                    "Cannot execute task: the task has already been executed (a task can be executed only once)");
        }
        moveTo(task, Status.RUNNING);
        this.parameters = parameters;
        platform.invoke(task, Platform.Virtual.ON_PRE_EXECUTE, asyncTask);
        task.run(() -> executor.execute(future));
    }

    boolean cancel(Task task, boolean interrupt) {
        write(task, cancelled, 1, Op.CANCEL);
        return task.call(() -> future.cancel(interrupt));
    }

    /** Without a unit there is no time-out. */
    @Nullable
    Object get(Task task, long timeout, @Nullable TimeUnit unit) {
        return Platform.asProgram(task, () -> unit == null ? future.get() : future.get(timeout, unit));
    }

    void publishProgress(Task task, @Nullable Object values) {
        if (!isCancelled(task)) post(task, new ProgressUpdate(values));
    }

    private void post(Task task, Runnable delivery) {
        toMain.looper().queue(task).post(task, toMain, delivery, null, Due.NOW);
    }

    private @Nullable Object compute() {
        Task.reenter(task -> {
            write(task, begun, 1, Op.CALL);
            try {
                result = platform.invoke(task, Platform.Virtual.DO_IN_BACKGROUND, asyncTask, parameters);
            } catch (Throwable thrown) {
                // The future of a cancelled task would swallow a failed assertion.
                if (thrown instanceof Error) task.execution.fail(task, thrown);
                task.execution.checkLive();
                write(task, cancelled, 1, Op.CANCEL);
                post(task, new Result(null));
                throw thrown;
            }
            post(task, new Result(result));
        });
        return result;
    }

    private void futureDone(Task task) {
        if (task.call(future::isCancelled)) {
            if (read(task, begun) == 0) post(task, new Result(null));
            return;
        }
        task.run(() -> {
            try {
                future.get();
            } catch (ExecutionException e) {
                throw new RuntimeException("An error occurred while executing doInBackground()", e.getCause());
            }
        });
    }

    private final class Background extends FutureTask<@Nullable Object> {
        Background() {
            super(AsyncTaskPeer.this::compute);
        }

        @Override
        protected void done() {
            Task.reenter(AsyncTaskPeer.this::futureDone);
        }
    }

    private final class ProgressUpdate implements Runnable {
        private final @Nullable Object values;

        ProgressUpdate(@Nullable Object values) {
            this.values = values;
        }

        @Override
        public void run() {
            Task.reenter(task -> platform.invoke(task, Platform.Virtual.ON_PROGRESS_UPDATE, asyncTask, values));
        }
    }

    private final class Result implements Runnable {
        private final @Nullable Object value;

        Result(@Nullable Object value) {
            this.value = value;
        }

        @Override
        public void run() {
            Task.reenter(task -> {
                Platform.Virtual callback = isCancelled(task)
                        ? Platform.Virtual.ON_CANCELLED_WITH_RESULT
                        : Platform.Virtual.ON_POST_EXECUTE;
                platform.invoke(task, callback, asyncTask, value);
                moveTo(task, Status.FINISHED);
            });
        }
    }
}
