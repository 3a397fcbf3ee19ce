package dev.interloop.benchmark;

import dev.interloop.agent.Agent;
import dev.interloop.agent.runtime.Session;
import dev.interloop.agent.runtime.Settings;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Ending;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** JMH benchmarks of the agent alone, with no search. */
@State(Scope.Benchmark)
public class HookBenchmarks {
    private static final int EXECUTIONS = 100;
    private static final int INCREMENTS = 1_000;
    private static final int HANDOVERS = 100;
    private static final Settings SETTINGS = new Settings(1, 1_000_000, true, false);

    private static final class Counter {
        int count;
    }

    static Table measure(List<Jdk> jdks) throws RunnerException {
        Table table = new Table("Operation", "JDK", "Nanoseconds");
        for (Jdk jdk : jdks) {
            OptionsBuilder options = new OptionsBuilder();
            options.include(HookBenchmarks.class.getName())
                    .jvm(jdk.java())
                    .jvmArgs(Jdk.CACHE)
                    .forks(1)
                    .warmupIterations(2)
                    .warmupTime(TimeValue.seconds(1))
                    .measurementIterations(2)
                    .measurementTime(TimeValue.milliseconds(500))
                    .mode(Mode.AverageTime)
                    .timeUnit(TimeUnit.NANOSECONDS)
                    .shouldFailOnError(true)
                    .verbosity(VerboseMode.SILENT);
            for (RunResult result : new Runner(options.build()).run()) {
                table.row(
                        result.getPrimaryResult().getLabel(),
                        jdk,
                        result.getPrimaryResult().getScore());
            }
        }
        return table;
    }

    @Setup
    public void install() {
        Agent.ensureRewritten();
    }

    /** A read or a write of a field. For an old object, each search would also wait for JMH's threads to notice. */
    @Benchmark
    @OperationsPerInvocation(EXECUTIONS * INCREMENTS * 2)
    public int fieldStep() throws InterruptedException {
        return execute(EXECUTIONS, () -> {
            Counter counter = new Counter();
            for (int i = 0; i < INCREMENTS; i++) counter.count++;
        });
    }

    /** Entering or leaving a monitor. */
    @Benchmark
    @OperationsPerInvocation(EXECUTIONS * INCREMENTS * 2)
    public int monitorStep() throws InterruptedException {
        return execute(EXECUTIONS, () -> {
            for (int i = 0; i < INCREMENTS; i++) {
                synchronized (this) {
                    // Only the monitor is measured.
                }
            }
        });
    }

    /** A release, an acquire that blocks, and the switch to the other thread. */
    @Benchmark
    @OperationsPerInvocation(EXECUTIONS * HANDOVERS * 2)
    public int handover() throws InterruptedException {
        return execute(EXECUTIONS, () -> {
            Semaphore ping = new Semaphore(0);
            Semaphore pong = new Semaphore(0);
            new Thread(() -> rally(ping, pong)).start();
            ping.release();
            rally(pong, ping);
        });
    }

    /** Beginning an execution, ending it, and resetting the state. */
    @Benchmark
    @OperationsPerInvocation(EXECUTIONS * 100)
    public int emptyExecution() throws InterruptedException {
        return execute(EXECUTIONS * 100, () -> {});
    }

    private static void rally(Semaphore received, Semaphore sent) {
        for (int i = 0; i < HANDOVERS; i++) {
            received.acquireUninterruptibly();
            sent.release();
        }
    }

    private static int execute(int executions, Task.Action program) throws InterruptedException {
        return Session.explore(SETTINGS, task -> task.run(program), session -> {
            Schedule schedule = new Schedule();
            int steps = 0;
            for (int i = 0; i < executions; i++) {
                Trace trace = session.run(schedule);
                if (trace.ending() != Ending.FINISHED) throw new IllegalStateException(trace.message());
                steps += trace.steps();
            }
            return steps;
        });
    }
}
