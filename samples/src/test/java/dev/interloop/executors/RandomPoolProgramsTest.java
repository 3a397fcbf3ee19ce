package dev.interloop.executors;

import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.interloop.harness.Concurrently;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Two threads use one ThreadPoolExecutor, in every shape that the model covers. */
class RandomPoolProgramsTest {
    @TestFactory
    Stream<DynamicTest> theModelAgreesWithTheRealCode() {
        return Outcomes.agree(9, Script::random);
    }

    enum Kind {
        SINGLE(1, 1, Integer.MAX_VALUE),
        FIXED(2, 2, Integer.MAX_VALUE),
        CACHED(0, Integer.MAX_VALUE, 0),
        BOUNDED(1, 1, 1),
        GROWING(1, 2, 1),
        HAND_OVER(1, 2, 0),
        NO_CORE(0, 1, Integer.MAX_VALUE),
        ONE_SCHEDULER(1, 0, 0),
        TWO_SCHEDULERS(2, 0, 0);

        private final int core;
        private final int maximum;
        private final int capacity;

        Kind(int core, int maximum, int capacity) {
            this.core = core;
            this.maximum = maximum;
            this.capacity = capacity;
        }

        ThreadPoolExecutor make() {
            if (maximum == 0) return new ScheduledThreadPoolExecutor(core);
            BlockingQueue<Runnable> queue =
                    capacity == 0 ? new SynchronousQueue<>() : new LinkedBlockingQueue<>(capacity);
            return new ThreadPoolExecutor(core, maximum, 60, SECONDS, queue);
        }
    }

    /** What a thread does itself, or has a task do. */
    enum Verb {
        TICKET,
        COUNT_ON_THREAD,
        IS_INTERRUPTED,
        AWAIT,
        OPEN,
        SHUTDOWN,
        SHUTDOWN_NOW,
        CANCEL,
        GET,
        SLEEP,
        IS_TERMINATED,
        QUEUE_SIZE,
        ACTIVE_COUNT,
        COMPLETED_COUNT,
        POOL_SIZE,
        REMOVE
    }

    enum Where {
        HERE,
        IN_A_TASK,
        IN_A_DELAYED_TASK
    }

    record Line(int thread, Where where, Verb verb) {
        @Override
        public String toString() {
            return thread + ":" + where + ":" + verb;
        }
    }

    record Script(Kind kind, boolean ownFactory, List<Line> lines) implements Outcomes.Program {
        static Script random(long seed) {
            Random random = new Random(new Random(seed).nextLong());
            Kind kind = Kind.values()[(int) (seed % Kind.values().length)];
            List<Line> lines = new ArrayList<>();
            for (int i = 3 + random.nextInt(2); i > 0; i--) {
                boolean posts = lines.isEmpty() || random.nextBoolean();
                boolean delays = kind.maximum == 0 && random.nextBoolean();
                Where where = !posts ? Where.HERE : delays ? Where.IN_A_DELAYED_TASK : Where.IN_A_TASK;
                int verbs = posts ? Verb.SHUTDOWN.ordinal() : Verb.values().length;
                lines.add(new Line(random.nextInt(4) / 3, where, Verb.values()[random.nextInt(verbs)]));
            }
            return new Script(kind, random.nextInt(4) == 0, lines);
        }

        @Override
        public String run(boolean real) throws Exception {
            return new Interpreter(this, real).run();
        }
    }

    private static final class Interpreter {
        private final boolean real;
        private final List<Line> lines;
        private final ThreadPoolExecutor pool;
        private final String[] seen;
        private final AtomicInteger tickets = new AtomicInteger();
        private final CountDownLatch latch = new CountDownLatch(1);
        private final ThreadLocal<int[]> counts = ThreadLocal.withInitial(() -> new int[1]);

        Interpreter(Script script, boolean real) {
            this.real = real;
            lines = script.lines();
            seen = new String[lines.size()];
            pool = script.kind().make();
            if (script.ownFactory()) pool.setThreadFactory(Thread::new);
        }

        String run() throws Exception {
            if (real && !pool.isShutdown()) pool.setThreadFactory(pool.getThreadFactory());
            Thread other = Concurrently.start(() -> runLinesOf(1));
            runLinesOf(0);
            other.join();
            Concurrently.drain(pool);
            return Arrays.toString(seen);
        }

        private void runLinesOf(int thread) {
            Future<?> latest = new FutureTask<>(() -> 0);
            for (int i = 0; i < lines.size(); i++) {
                if (lines.get(i).thread() == thread) latest = runLine(i, latest);
            }
        }

        private Future<?> runLine(int index, Future<?> latest) {
            Line line = lines.get(index);
            Runnable work = () -> seen[index] = Differential.outcome(() -> perform(line.verb(), latest));
            boolean waits = line.verb() == Verb.AWAIT || line.verb() == Verb.GET || line.verb() == Verb.SLEEP;
            if (!real || (waits && line.where() == Where.HERE)) return dispatch(index, work, latest);
            // The model takes each call on a pool to be atomic, and leaves out the races between the real ones.
            synchronized (this) {
                return dispatch(index, work, latest);
            }
        }

        private Future<?> dispatch(int index, Runnable work, Future<?> latest) {
            Line line = lines.get(index);
            try {
                if (line.where() == Where.IN_A_TASK) return pool.submit(work);
                if (line.where() == Where.IN_A_DELAYED_TASK) {
                    return ((ScheduledThreadPoolExecutor) pool).schedule(work, 10 + index, MILLISECONDS);
                }
                work.run();
            } catch (RejectedExecutionException e) {
                seen[index] = "rejected";
            }
            return latest;
        }

        private Object perform(Verb verb, Future<?> latest) throws Exception {
            switch (verb) {
                case OPEN -> latch.countDown();
                case SHUTDOWN -> pool.shutdown();
                case SLEEP -> Thread.sleep(120_000);
                default -> {
                    return ask(verb, latest);
                }
            }
            return "done";
        }

        private Object ask(Verb verb, Future<?> latest) throws Exception {
            return switch (verb) {
                case TICKET -> tickets.getAndIncrement();
                case COUNT_ON_THREAD -> ++counts.get()[0];
                case IS_INTERRUPTED -> Thread.interrupted();
                case AWAIT -> latch.await(1, SECONDS);
                case SHUTDOWN_NOW -> pool.shutdownNow().size();
                case CANCEL -> latest.cancel(true);
                case GET -> String.valueOf(latest.get(1, HOURS));
                case IS_TERMINATED -> pool.isTerminated();
                case QUEUE_SIZE -> pool.getQueue().size();
                case ACTIVE_COUNT -> pool.getActiveCount();
                case COMPLETED_COUNT -> pool.getCompletedTaskCount();
                case POOL_SIZE -> pool.getPoolSize();
                default -> pool.remove((Runnable) latest);
            };
        }
    }
}
