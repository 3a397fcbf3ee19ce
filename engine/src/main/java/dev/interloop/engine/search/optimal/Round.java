package dev.interloop.engine.search.optimal;

import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.Allowance;
import dev.interloop.engine.search.Divergence;
import dev.interloop.engine.search.analysis.Dictionary;
import dev.interloop.engine.search.analysis.Execution;
import dev.interloop.engine.search.analysis.OrderedLoops;
import dev.interloop.engine.search.analysis.Reducer;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** The search under one choice of ordered loops. It is void as soon as another loop has to be ordered. */
final class Round {
    /** After so many executions taken newest first, one is taken at random, to move to another part of the space. */
    private static final int JUMP_INTERVAL = 1_024;

    private static final int ATTEMPTS_PER_LEAD = 100;

    enum Result {
        EXHAUSTED,
        GAVE_UP_ON_A_RACE,
        LOOP_ORDERED
    }

    private final Runner runner;
    private final OrderedLoops orderedLoops;
    private final SplittableRandom random;
    private final Allowance allowance;

    private final Dictionary dictionary = new Dictionary();
    private final ExecutionIndex index;
    private final Inheritance inheritance = new Inheritance();
    private final Schedule schedule = new Schedule();
    private final Reducer reducer;
    private final SkeletonCodec codec;
    private final Pending pending;
    private final Scout scout;
    private final Leads leads;

    private boolean gaveUp;
    private boolean loopOrdered;

    Round(
            Runner runner,
            Allowance allowance,
            OrderedLoops orderedLoops,
            SplittableRandom random,
            OptimalSearch.Options options) {
        this.runner = runner;
        this.orderedLoops = orderedLoops;
        this.random = random;
        this.allowance = allowance;
        index = new ExecutionIndex(allowance);
        reducer = new Reducer(dictionary, orderedLoops, options.lockRule());
        codec = new SkeletonCodec(allowance);
        pending = new Pending(
                codec,
                () -> new Reversal(allowance, index, dictionary, options.attemptsPerRace()),
                options.memoryLimit());
        leads = new Leads(codec, new Reversal(allowance, index, dictionary, ATTEMPTS_PER_LEAD));
        scout = new Scout(
                allowance, index, dictionary, codec, random, options.scouts() ? options.memoryLimit() / 4 : 0);
    }

    Result explore() {
        run(null);
        for (long taken = 1; !loopOrdered && !pending.isEmpty(); taken++) {
            Reversal reversal = taken % JUMP_INTERVAL == 0 ? pending.takeAny(random) : pending.takeNewest();
            for (int i = 0; i < reversal.races.size() && !loopOrdered; i++) {
                reverse(reversal, reversal.races.get(i));
            }
            pending.recycle(reversal);
        }
        if (loopOrdered) return Result.LOOP_ORDERED;
        return gaveUp ? Result.GAVE_UP_ON_A_RACE : Result.EXHAUSTED;
    }

    private void reverse(Reversal reversal, int race) {
        reversal.start(race);
        for (Prefix prefix; !loopOrdered && (prefix = reversal.next(schedule)) != null; ) {
            run(prefix);
            for (int i = 0; i < scout.walksPerRun() && !loopOrdered; i++) {
                Prefix far = i % 2 == 0 ? leads.follow(schedule) : null;
                if (far == null) far = scout.walk(schedule);
                if (far != null) run(far);
            }
        }
        gaveUp |= reversal.gaveUp();
    }

    private void run(@Nullable Prefix prefix) {
        Trace trace = runner.run(schedule);
        Reversal reversal = pending.spare();
        Execution execution = reversal.execution;
        reducer.reduce(trace, execution.skeleton);
        execution.analyse();
        if (prefix != null && !prefix.repeatedBy(execution)) throw Divergence.inPrefix();
        reversal.races.clear();
        if (orderedLoops.learnFrom(trace, execution)) {
            loopOrdered = true;
        } else if (index.add(execution)) {
            scout.remember(execution, trace.steps());
            if (scout.isActive()) leads.gather(execution);
            inheritance.findNewRaces(execution, prefix == null ? null : prefix.execution, reversal.races);
        }
        if (reversal.races.size() > 0) pending.add(reversal);
        else pending.recycle(reversal);
        allowance.store(
                pending.bytes() + codec.bytes() + index.bytes() + dictionary.bytes() + scout.bytes() + leads.bytes());
    }
}
