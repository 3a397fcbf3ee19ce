package dev.interloop.engine.report.replay;

import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.runtime.Landmarks;
import dev.interloop.agent.runtime.Settings;
import dev.interloop.agent.runtime.Stacks;
import dev.interloop.agent.trace.Departure;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * All that one execution depends on, and enough of its result to notice that the code has changed.
 *
 * @param test a hash of the test's id
 * @param refinements the keys of the refinements that held
 * @param symptom a hash of the kind of failure
 * @param fingerprint a hash of the program's steps
 * @param blamed the steps that the report led with, at most two, since a replay cannot try other orders to find out
 */
public record Token(
        int test,
        Settings settings,
        boolean failOnDataRace,
        List<Integer> refinements,
        List<Departure> departures,
        short symptom,
        int fingerprint,
        List<Bookmark> blamed) {

    /** The text is not a token that this version can replay. The message says why. */
    public static final class Unreadable extends Exception {
        private static final long serialVersionUID = 1;

        Unreadable(String message) {
            super(message);
        }
    }

    /** What stands before a token on a command line. */
    public static final String OPTION = "-Dinterloop.replay=";

    private static final Set<Op> STRUCTURE = EnumSet.of(Op.START, Op.POST, Op.LOCK, Op.WAIT, Op.NOTIFY, Op.SLEEP);

    public static Token parse(String pasted) throws Unreadable {
        String text = pasted.strip();
        return TokenFormat.read(text.startsWith(OPTION) ? text.substring(OPTION.length()) : text);
    }

    public String text() {
        return TokenFormat.write(this);
    }

    /** Leaves out the steps inside the JDK and JUnit, and the models' bookkeeping, which differ between versions. */
    public static int fingerprintOf(Trace trace) {
        long hash = 0;
        for (int step = 0; step < trace.executedSteps(); step++) {
            Site site = Sites.find(trace.site(step));
            boolean counts = site == null ? STRUCTURE.contains(trace.op(step)) : Stacks.isProgram(site.holder.name);
            if (counts) hash = Hashing.mix(hash + trace.task(step), Landmarks.of(trace, step));
        }
        return (int) hash;
    }
}
