package dev.interloop.benchmark;

import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What one JVM printed, and how long it took from its start to its end. */
record Run(double seconds, String output) {
    /** How often a JVM is started for a figure that is a median. */
    static final int REPEATS = Integer.getInteger("repeats", 3);

    private static final Pattern SUMMARY =
            Pattern.compile("\\[interloop] \\S+: (\\w+), (\\d+) executions?, ([\\d.]+) s");

    /** The run whose time is the median. */
    static Run median(List<Run> runs) {
        return runs.stream()
                .sorted(Comparator.comparingDouble(Run::seconds))
                .toList()
                .get(runs.size() / 2);
    }

    /** A value that the JVM gave to {@link Child#report}. */
    String text(String key) {
        return find(Pattern.compile("^@" + key + "=(.*)$", Pattern.MULTILINE)).group(1);
    }

    double number(String key) {
        return Double.parseDouble(text(key));
    }

    String verdict() {
        return find(SUMMARY).group(1);
    }

    double executions() {
        return Double.parseDouble(find(SUMMARY).group(2));
    }

    double searchSeconds() {
        return Double.parseDouble(find(SUMMARY).group(3));
    }

    private Matcher find(Pattern pattern) {
        Matcher found = pattern.matcher(output);
        if (!found.find()) throw new IllegalStateException("no " + pattern + " in:\n" + output);
        return found;
    }
}
