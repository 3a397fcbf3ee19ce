package dev.interloop.engine.report.cause;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.races.DataRace;
import dev.interloop.engine.report.races.RaceDetector;
import dev.interloop.engine.report.steps.Throwables;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What makes two failures the same.
 *
 * @param kind how the execution ended, and the class of what it threw; the same in any JVM
 * @param particulars where it threw or blocked, and its message without numbers; empty if that is not known
 */
public record Symptom(String kind, String particulars) {
    private static final int MAX_CAUSES = 8;
    private static final Pattern NUMBERS = Pattern.compile("@\\p{XDigit}+|\\d+");

    /** Nothing if the execution passed, or ended in a way that is not the program's fault. */
    public static @Nullable Symptom of(Trace trace) {
        return switch (trace.ending()) {
            case FAILED -> thrown(Objects.requireNonNull(trace.thrown()));
            case DEADLOCK, LIVELOCK -> new Symptom(trace.ending().name(), blocked(trace));
            default -> null;
        };
    }

    public static Symptom of(Trace trace, DataRace race) {
        return new Symptom("DATA_RACE", Long.toString(RaceDetector.sitesOf(trace, race)));
    }

    private static Symptom thrown(Throwable thrown) {
        // The JIT throws a bare exception, without message or stack, where one has been thrown often.
        if (thrown.getStackTrace().length == 0 && thrown.getClass().getClassLoader() == null) {
            return new Symptom(thrown.getClass().getName(), "");
        }
        StringBuilder particulars = new StringBuilder(withoutNumbers(Throwables.text(thrown)));
        for (Throwable each : Throwables.chain(thrown, MAX_CAUSES)) {
            particulars.append(each.getClass().getName());
            particulars.append(Throwables.place(each).frames());
        }
        return new Symptom(thrown.getClass().getName(), particulars.toString());
    }

    /** Idle workers come and go with the schedule, so only the test and the waits for locks count. */
    private static String blocked(Trace trace) {
        Set<String> waits = new TreeSet<>();
        for (int step = trace.executedSteps(); step < trace.steps(); step++) {
            Op op = trace.op(step);
            boolean counts = trace.origin(trace.task(step)) == Trace.NONE ? op != Op.TICK : op != Op.TAKE;
            if (counts) waits.add(op + "@" + trace.site(step));
        }
        return withoutNumbers(trace.message()) + waits;
    }

    private static String withoutNumbers(String text) {
        return NUMBERS.matcher(text).replaceAll("");
    }

    /** What a token keeps. */
    public short hash() {
        return (short) Hashing.mix(kind.hashCode(), 0);
    }

    public boolean matches(@Nullable Symptom other) {
        if (other == null || !kind.equals(other.kind)) return false;
        return particulars.isEmpty() || other.particulars.isEmpty() || particulars.equals(other.particulars);
    }
}
