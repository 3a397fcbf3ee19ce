package dev.interloop.benchmark;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What one JVM printed, and how long it took from its start to its end. */
record Run(double seconds, String output) {
    private static final Pattern SUMMARY =
            Pattern.compile("\\[interloop] \\S+: (\\w+), (\\d+) executions?, ([\\d.]+) s");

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
