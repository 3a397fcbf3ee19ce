package dev.interloop.engine.report.story;

import dev.interloop.engine.report.steps.Place;
import org.jspecify.annotations.Nullable;

/**
 * Who takes a step: a thread, or one handler on it.
 *
 * @param lane the name of the thread
 * @param handler the handler's name; empty for a thread
 * @param origin the step that posted the handler or started the thread, or {@link Trace#NONE}
 * @param source the line of the program that a handler comes from
 */
public record Actor(int id, String lane, String handler, int origin, Place source) {
    public boolean isHandler() {
        return !handler.isEmpty();
    }

    public String name() {
        return isHandler() ? handler + " on " + lane : lane;
    }

    // Written out, since linking the generated methods would delay a JVM's first report.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Actor that && id == that.id;
    }

    @Override
    public int hashCode() {
        return id;
    }
}
