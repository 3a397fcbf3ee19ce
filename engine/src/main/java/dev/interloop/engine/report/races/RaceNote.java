package dev.interloop.engine.report.races;

import java.util.List;

/**
 * A data race in words.
 *
 * @param subject the memory, such as {@code Counter.count}
 */
public record RaceNote(String subject, Access first, Access second) {
    /**
     * One side of a race.
     *
     * @param place the line of the program, in the form that IDEs link
     */
    public record Access(boolean writes, String place) {
        public String kind() {
            return writes ? "write" : "read";
        }
    }

    public List<String> lines() {
        return List.of(
                "data race on " + subject + ": no lock, volatile or hand-over orders",
                "  a " + first.kind() + " at " + first.place,
                "  and a " + second.kind() + " at " + second.place);
    }
}
