package dev.interloop.engine.report.render;

import dev.interloop.agent.trace.Op;
import dev.interloop.engine.report.story.Row;
import dev.interloop.engine.report.story.Story;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** A story on one screen. */
public final class TextReport {
    /** Sixty, less the summary line and room for notes. */
    private static final int MAX_LINES = 56;

    private static final int MAX_SENTENCE_LINES = 3;
    private static final int MAX_THROWABLE_LINES = 8;
    private static final int MAX_WAIT_LINES = 24;

    private TextReport() {}

    /** The footer's lines are kept as they are. */
    public static String of(Story story, List<String> footer) {
        List<String> lines = new ArrayList<>();
        for (String sentence : story.lead) lines.addAll(Lines.wrap(sentence, MAX_SENTENCE_LINES));
        section(lines, throwables(story.throwables()));
        section(lines, waits(story));
        section(lines, steps(story, MAX_LINES - lines.size() - footer.size() - 2));
        section(lines, footer);
        return String.join("\n", lines);
    }

    private static void section(List<String> lines, List<String> section) {
        if (!lines.isEmpty() && !section.isEmpty()) lines.add("");
        lines.addAll(section);
    }

    public static List<String> throwables(List<String> texts) {
        List<String> lines = texts.stream()
                .flatMap(String::lines)
                .filter(line -> !line.isBlank())
                .limit(MAX_THROWABLE_LINES + 1)
                .flatMap(line -> Lines.wrap(line.replace("\t", "    "), MAX_SENTENCE_LINES).stream())
                .collect(Collectors.toCollection(ArrayList::new));
        if (lines.size() <= MAX_THROWABLE_LINES) return lines;
        lines.subList(MAX_THROWABLE_LINES - 1, lines.size()).clear();
        lines.add("... (the rest is in this failure's cause)");
        return lines;
    }

    private static List<String> waits(Story story) {
        if (story.waits.isEmpty()) return List.of();
        List<Row> rows = story.waits.subList(0, Math.min(story.waits.size(), MAX_WAIT_LINES));
        while (rows.size() > 1 && Table.of(story.cast, rows).size() > MAX_WAIT_LINES)
            rows = rows.subList(0, rows.size() - 1);
        List<String> lines = new ArrayList<>(List.of("Who waits:"));
        lines.addAll(Table.of(story.cast, rows));
        if (rows.size() < story.waits.size())
            lines.add("  ... and " + (story.waits.size() - rows.size()) + " more lines, in the picture");
        return lines;
    }

    /** Adds rows by importance, as long as they fit. */
    private static List<String> steps(Story story, int room) {
        List<Row> shown = new ArrayList<>();
        if (story.thrown != null) shown.add(story.thrown);
        for (int number : story.relevant) {
            Row row = story.rows.get(number);
            int index = 0;
            while (index < shown.size() && shown.get(index).first() < row.first()) index++;
            shown.add(index, row);
            if (Table.of(story.cast, shown).size() >= room) shown.remove(index);
        }
        // The locks that are held have been listed already.
        boolean nothingNew = true;
        for (Row row : shown) {
            nothingNew &= row.mark() == Row.Mark.NONE && story.finding.trace().op(row.first()) == Op.LOCK;
        }
        if (nothingNew || Table.of(story.cast, shown).size() >= room) return List.of();
        List<String> legend = new ArrayList<>();
        if (shown.stream().anyMatch(row -> row.mark() == Row.Mark.CAUSE)) legend.add("> the cause");
        if (shown.stream().anyMatch(row -> row.mark() == Row.Mark.ALSO)) legend.add("* order matters here too");
        List<String> lines = new ArrayList<>();
        lines.add("The steps that matter, in order" + (legend.isEmpty() ? "" : " (" + String.join(", ", legend) + ")")
                + ":");
        lines.addAll(Table.of(story.cast, shown));
        return lines;
    }
}
