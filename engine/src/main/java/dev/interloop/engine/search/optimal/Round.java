package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.Divergence;
import dev.interloop.engine.search.analysis.Dictionary;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.OrderedLoops;
import dev.interloop.engine.search.analysis.Reducer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** The search under one choice of ordered loops. It is void as soon as another loop has to be ordered. */
final class Round {
    /** Until this many executions, most runs strike out early; after that few do, as they switch threads more. */
    private static final int SCOUTING_EXECUTIONS = 2_000;

    private static final int SCOUTS_PER_RUN = 3;
    private static final int RUNS_PER_LATE_SCOUT = 16;
    private static final int PENDING_OVERHEAD_BYTES = 24;

    enum Result {
        EXHAUSTED,
        GAVE_UP_ON_A_RACE,
        LOOP_ORDERED,
        OUT_OF_MEMORY
    }

    private final Runner runner;
    private final OrderedLoops orderedLoops;
    private final SplittableRandom random;
    private final long memoryLimit;

    private final Dictionary dictionary = new Dictionary();
    private final ExecutionIndex index = new ExecutionIndex();
    private final SkeletonCodec codec = new SkeletonCodec(dictionary);
    private final Reducer reducer;
    private final Reversal systematic = new Reversal(index, dictionary);
    private final Reversal scout = new Reversal(index, dictionary);
    private final Execution latest = new Execution();
    private final Schedule schedule = new Schedule();
    /** Executions whose races have not been reversed. */
    private final List<byte[]> pending = new ArrayList<>();

    private long pendingBytes;
    private long executions;
    private long systematicRuns;
    private @Nullable Result interruption;

    Round(Runner runner, OrderedLoops orderedLoops, SplittableRandom random, OptimalSearch.Options options) {
        this.runner = runner;
        this.orderedLoops = orderedLoops;
        this.random = random;
        this.memoryLimit = options.memoryLimit();
        reducer = new Reducer(dictionary, orderedLoops, options.lockRule());
    }

    Result explore(Runnable checkpoint) {
        run(null);
        while (interruption == null && !pending.isEmpty()) {
            byte[] packed = pending.remove(pending.size() - 1);
            pendingBytes -= packed.length + PENDING_OVERHEAD_BYTES;
            Execution execution = load(packed, systematic);
            int[] everything = execution.clocks.everything();
            for (int race = execution.raceLater.size() - 1; race >= 0 && interruption == null; race--) {
                if (race % 64 == 0) checkpoint.run();
                systematic.start(race, everything);
                for (Prefix prefix; interruption == null && (prefix = systematic.next(schedule)) != null; ) {
                    run(prefix);
                    sendScouts();
                }
            }
        }
        if (interruption != null) return interruption;
        return systematic.gaveUp() ? Result.GAVE_UP_ON_A_RACE : Result.EXHAUSTED;
    }

    private Execution load(byte[] packed, Reversal reversal) {
        codec.unpack(packed, reversal.execution.skeleton);
        reversal.execution.analyse();
        return reversal.execution;
    }

    private void sendScouts() {
        int scouts = ++systematicRuns % RUNS_PER_LATE_SCOUT == 0 ? 1 : 0;
        if (executions < SCOUTING_EXECUTIONS) scouts = SCOUTS_PER_RUN;
        for (int i = 0; i < scouts && interruption == null && !pending.isEmpty(); i++) sendScout();
    }

    /**
     * A systematic run keeps all that it can of its parent, so it finds little that is far away. A scout keeps as
     * little as it can while still being new, and samples the rest.
     */
    private void sendScout() {
        Execution execution = load(pending.get(random.nextInt(pending.size())), scout);
        int[] cut = new int[execution.clocks.chains()];
        for (int race = 0; race < execution.raceLater.size(); race++) {
            int later = execution.raceLater.get(race);
            int[] start = cut.clone();
            execution.clocks.include(start, execution.previous(later));
            scout.start(race, start);
            Prefix prefix = scout.next(schedule);
            if (prefix != null) {
                schedule.thenSample(random.nextLong());
                run(prefix);
                return;
            }
            if (later < execution.skeleton.executed) execution.clocks.include(cut, later);
        }
    }

    private void run(@Nullable Prefix prefix) {
        Trace trace = runner.run(schedule);
        executions++;
        reducer.reduce(trace, latest.skeleton);
        latest.analyse();
        if (prefix != null && !prefix.repeatedBy(latest)) throw Divergence.inPrefix();
        if (orderedLoops.learnFrom(trace, latest)) {
            interruption = Result.LOOP_ORDERED;
        } else if (index.add(latest)) {
            byte[] packed = codec.pack(latest.skeleton);
            pending.add(packed);
            pendingBytes += packed.length + PENDING_OVERHEAD_BYTES;
            if (pendingBytes + index.bytes() + dictionary.bytes() > memoryLimit) interruption = Result.OUT_OF_MEMORY;
        }
    }
}
