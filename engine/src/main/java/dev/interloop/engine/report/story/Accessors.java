package dev.interloop.engine.report.story;

import dev.interloop.engine.report.steps.Place;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The one-line methods through which a library reads and writes its fields. Every access to a field would have the
 * same place, so a step in one is put at its caller. The user's own methods always keep their steps.
 */
final class Accessors {
    private static final int SEVERAL = -1;

    private final UserCode user;

    /** For each method, the one line at which it has been seen. */
    private final Map<String, Integer> lines = new HashMap<>();

    Accessors(Collection<Place> places, UserCode user) {
        this.user = user;
        for (Place place : places) {
            for (StackTraceElement frame : place.frames()) {
                lines.merge(methodOf(frame), frame.getLineNumber(), (seen, line) -> seen.equals(line) ? seen : SEVERAL);
            }
        }
    }

    private static String methodOf(StackTraceElement frame) {
        return frame.getClassName() + "." + frame.getMethodName();
    }

    Place skip(Place place) {
        List<StackTraceElement> frames = place.frames();
        if (frames.size() < 2 || user.includes(frames.get(0)) || user.includes(frames.get(1))) return place;
        StackTraceElement frame = frames.get(0);
        boolean isAccessor = lines.getOrDefault(methodOf(frame), SEVERAL) != SEVERAL
                && !frame.getMethodName().equals("<init>");
        return isAccessor ? new Place(frames.subList(1, frames.size()), place.call()) : place;
    }
}
