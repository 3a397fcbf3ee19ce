package dev.interloop.engine.report.story;

import dev.interloop.engine.report.steps.Place;
import java.net.URL;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Tells the user's own classes from those of libraries, which come in jars other than the test's. */
public final class UserCode {
    private final Class<?> test;
    private final Map<String, Boolean> answers = new HashMap<>();

    public UserCode(Class<?> test) {
        this.test = test;
    }

    boolean includes(StackTraceElement frame) {
        return answers.computeIfAbsent(frame.getClassName(), name -> {
            String home = homeOf(name);
            return !home.startsWith("jar:") || home.equals(homeOf(test.getName()));
        });
    }

    /** The user's innermost frame, unless that is the place's own. */
    Optional<StackTraceElement> callerOf(Place place) {
        if (!place.isKnown() || includes(place.frames().get(0))) return Optional.empty();
        return place.frames().stream().filter(this::includes).findFirst();
    }

    private String homeOf(String className) {
        String file = className.replace('.', '/') + ".class";
        URL found = test.getResource("/" + file);
        // A class without a file has been generated, by some library.
        return found == null ? "jar:" : found.toString().replace(file, "");
    }
}
