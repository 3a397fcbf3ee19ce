package dev.interloop.engine;

import dev.interloop.EventDrivenExplore;
import dev.interloop.Strategy;
import dev.interloop.agent.Agent;
import dev.interloop.agent.runtime.CarrierKind;
import dev.interloop.agent.runtime.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** The attributes of {@link EventDrivenExplore} after overrides, and the two settings that have no attribute. */
public record Options(
        Strategy strategy,
        long maxExecutions,
        long maxSeconds,
        int maxSteps,
        boolean requireComplete,
        boolean timersRace,
        boolean timeoutsRace,
        boolean failOnDataRace,
        long seed,
        String replay,
        CarrierKind carrier,
        String cache) {

    public static final String PREFIX = "interloop.";

    /** A setting has a bad value or an unknown name. */
    public static final class Invalid extends RuntimeException {
        private static final long serialVersionUID = 1;

        Invalid(String message) {
            super(message);
        }
    }

    /**
     * Reads the annotation and its overrides.
     *
     * @param overrides looks a configuration parameter up
     * @param keys the names of the parameters that are set, as far as they can be listed
     */
    public static Options of(
            EventDrivenExplore annotation, Function<String, Optional<String>> overrides, Collection<String> keys) {
        Reader reader = new Reader(overrides);
        Options options = new Options(
                reader.choice("strategy", annotation.strategy(), Strategy.values()),
                reader.number("maxExecutions", annotation.maxExecutions(), 1, Long.MAX_VALUE),
                reader.number("maxSeconds", annotation.maxSeconds(), 1, Long.MAX_VALUE),
                (int) reader.number("maxSteps", annotation.maxSteps(), 1, Integer.MAX_VALUE),
                reader.flag("requireComplete", annotation.requireComplete()),
                reader.flag("timersRace", annotation.timersRace()),
                reader.flag("timeoutsRace", annotation.timeoutsRace()),
                reader.flag("failOnDataRace", annotation.failOnDataRace()),
                reader.number("seed", annotation.seed(), Long.MIN_VALUE, Long.MAX_VALUE),
                reader.text("replay", annotation.replay()),
                reader.choice("carrier", CarrierKind.AUTO, CarrierKind.values()),
                reader.text("cache", ""));
        for (String key : keys) {
            if (key.startsWith(PREFIX) && !reader.known.contains(key)) {
                throw new Invalid("unknown setting " + key + "; the settings are " + String.join(", ", reader.known));
            }
        }
        return options;
    }

    /** The annotation with no attribute set. */
    public static EventDrivenExplore defaults() {
        return Objects.requireNonNull(Defaults.class.getAnnotation(EventDrivenExplore.class));
    }

    @EventDrivenExplore
    private @interface Defaults {}

    /**
     * Makes the agent ready for a test with these options.
     *
     * @throws Agent.Unavailable if it cannot do its job
     */
    public void prepareAgent() {
        Agent.tune(carrier, cache);
        Agent.ensureInstalled();
    }

    public Settings settings() {
        return new Settings(seed, maxSteps, timersRace, timeoutsRace);
    }

    private static final class Reader {
        private final Function<String, Optional<String>> overrides;
        private final List<String> known = new ArrayList<>();

        Reader(Function<String, Optional<String>> overrides) {
            this.overrides = overrides;
        }

        String text(String name, Object fallback) {
            known.add(PREFIX + name);
            return overrides.apply(PREFIX + name).orElse(fallback.toString()).strip();
        }

        long number(String name, long fallback, long least, long most) {
            String text = text(name, fallback);
            try {
                long value = Long.parseLong(text.replace("_", ""));
                if (value >= least && value <= most) return value;
            } catch (NumberFormatException expected) {
                // Reported below, like a number out of range.
            }
            String range =
                    least == Long.MIN_VALUE ? "" : " from " + least + (most == Long.MAX_VALUE ? " up" : " to " + most);
            throw invalid(name, text, "a whole number" + range);
        }

        boolean flag(String name, boolean fallback) {
            return choice(name, fallback, new Boolean[] {true, false});
        }

        <T> T choice(String name, T fallback, T[] choices) {
            String text = text(name, fallback);
            for (T choice : choices) {
                if (choice.toString().equalsIgnoreCase(text)) return choice;
            }
            throw invalid(name, text, "one of " + Arrays.toString(choices));
        }

        private Invalid invalid(String name, String text, String expected) {
            String source = overrides.apply(PREFIX + name).isPresent() ? PREFIX + name : "the attribute " + name;
            return new Invalid(source + " is \"" + text + "\", but must be " + expected);
        }
    }
}
