package dev.interloop.engine.report.story;

import dev.interloop.engine.report.steps.Place;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One line of a story: a step, or all the steps of one call into the JDK.
 *
 * @param place empty inside the JDK, with no line of the program below
 * @param via the frames of a library between the place and the caller, where they are worth showing
 * @param caller the user's line, if the place is in a library
 */
public record Row(
        int first,
        int last,
        Actor actor,
        Mark mark,
        String text,
        Place place,
        List<StackTraceElement> via,
        @Nullable StackTraceElement caller) {
    /** Why a row stands out. */
    public enum Mark {
        NONE,
        /** One of the pair that the report leads with, or an early timer. */
        CAUSE,
        /** One of another pair whose order matters. */
        ALSO,
        /** Where the execution threw, or is stuck. */
        END
    }
}
