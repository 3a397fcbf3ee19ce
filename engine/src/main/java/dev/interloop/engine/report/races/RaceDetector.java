package dev.interloop.engine.report.races;

import dev.interloop.agent.trace.Accesses;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Traces;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds the data races in traces. */
public final class RaceDetector {
    private final Benign benign = new Benign();

    /** The races in order of their second step, one for each pair of sites. */
    public List<DataRace> in(Trace trace) {
        return new Pass(trace).run();
    }

    /** The same for two races between the same two sites, in any trace. */
    public static long sitesOf(Trace trace, DataRace race) {
        int first = trace.site(race.first());
        int second = trace.site(race.second());
        return (long) Math.min(first, second) << 32 | Math.max(first, second);
    }

    private final class Pass {
        private final Trace trace;
        private final Accesses accesses;
        private final HappensBefore order;
        private final Map<Long, DataRace> races = new LinkedHashMap<>();

        /** For each location: the step that last wrote it, and what that step knew. */
        private final int[] writes;

        private final int[][] knownToWrites;

        /** For each location, the reads since then, as a list that is linked through their accesses. */
        private final int[] lastReads;

        private final int[] earlierReads;
        private final int[] readSteps;

        Pass(Trace trace) {
            this.trace = trace;
            accesses = trace.accesses();
            order = new HappensBefore(trace);
            writes = new int[trace.locations()];
            knownToWrites = new int[trace.locations()][];
            lastReads = new int[trace.locations()];
            Arrays.fill(writes, Trace.NONE);
            Arrays.fill(lastReads, Trace.NONE);
            earlierReads = new int[accesses.size()];
            readSteps = new int[accesses.size()];
        }

        List<DataRace> run() {
            for (int step = 0; step < trace.executedSteps(); step++) {
                order.enter(step);
                Op op = trace.op(step);
                boolean plain = (op == Op.READ || op == Op.WRITE) && !benign.includes(trace.site(step));
                int end = trace.accessEnd(step);
                for (int access = trace.firstAccess(step); access < end; access++) {
                    if (!plain || trace.modelled(accesses.location(access))) order.acquireFrom(step, access);
                    else if (accesses.mode(access) == Mode.READ) read(step, access);
                    else write(step, accesses.location(access));
                }
                for (int access = trace.firstAccess(step); access < end; access++) {
                    if (!plain || trace.modelled(accesses.location(access))) order.releaseTo(step, access);
                }
                order.leave(step);
            }
            return List.copyOf(races.values());
        }

        private void read(int step, int access) {
            int location = accesses.location(access);
            // What a racy read leads to is not reported as well. That also honours final fields behind it.
            if (race(writes[location], step, location)) order.follow(writes[location], knownToWrites[location], step);
            int last = lastReads[location];
            boolean supersedes = last != Trace.NONE && order.thread(readSteps[last]) == order.thread(step);
            earlierReads[access] = supersedes ? earlierReads[last] : last;
            readSteps[access] = step;
            lastReads[location] = access;
        }

        private void write(int step, int location) {
            race(writes[location], step, location);
            for (int read = lastReads[location]; read != Trace.NONE; read = earlierReads[read]) {
                race(readSteps[read], step, location);
            }
            lastReads[location] = Trace.NONE;
            writes[location] = step;
            knownToWrites[location] = order.knownAt(step);
        }

        private boolean race(int earlier, int step, int location) {
            if (earlier == Trace.NONE || order.orders(earlier, step)) return false;
            boolean readsFirst = !Traces.writes(trace, earlier, location);
            int read = readsFirst ? earlier : step;
            int write = readsFirst ? step : earlier;
            DataRace race = new DataRace(earlier, step, location);
            if (races.containsKey(sitesOf(trace, race))) return true;
            if (!Traces.writes(trace, read, location) && OptimisticReads.excuse(trace, read, write)) return true;
            races.put(sitesOf(trace, race), race);
            return true;
        }
    }
}
