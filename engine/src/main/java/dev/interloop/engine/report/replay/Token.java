package dev.interloop.engine.report.replay;

import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.runtime.Landmarks;
import dev.interloop.agent.runtime.Settings;
import dev.interloop.agent.trace.Departure;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import java.util.List;

/**
 * All that one execution depends on, and enough of its result to notice that the code has changed.
 *
 * @param test a hash of the test's id
 * @param refinements the keys of the refinements that held
 * @param symptom a hash of the kind of failure
 * @param fingerprint a hash of the program's steps
 * @param hint which steps the report blamed, since a replay cannot try other orders to find out
 */
public record Token(
        int test,
        Settings settings,
        boolean failOnDataRace,
        List<Integer> refinements,
        List<Departure> departures,
        short symptom,
        int fingerprint,
        Hint hint) {
    /** Two steps of an execution with so many steps in all. Either may be {@link Trace#NONE}. */
    public record Hint(int steps, int first, int second) {
        public static final Hint NONE = new Hint(0, Trace.NONE, Trace.NONE);
    }

    /** The text is not a token that this version can replay. The message says why. */
    public static final class Unreadable extends Exception {
        private static final long serialVersionUID = 1;

        Unreadable(String message) {
            super(message);
        }
    }

    /** What stands before a token on a command line. */
    public static final String OPTION = "-Dinterloop.replay=";

    public static Token parse(String text) throws Unreadable {
        return TokenFormat.read(text.startsWith(OPTION) ? text.substring(OPTION.length()) : text);
    }

    public String text() {
        return TokenFormat.write(this);
    }

    /** Leaves out the steps inside the JDK, which differ between its versions. */
    public static int fingerprintOf(Trace trace) {
        long hash = 0;
        for (int step = 0; step < trace.executedSteps(); step++) {
            Site site = Sites.find(trace.site(step));
            boolean inJdk = site == null ? trace.op(step) == Op.WRITE : site.holder.jdk;
            if (!inJdk) hash = Hashing.mix(hash + trace.task(step), Landmarks.of(trace, step));
        }
        return (int) hash;
    }
}
