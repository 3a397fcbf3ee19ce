package dev.interloop.engine.report.render;

import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.report.story.Actor;
import dev.interloop.engine.report.story.Cast;
import dev.interloop.engine.report.story.Row;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Rows under the names of their actors, with their places in a column of their own. */
final class Table {
    private static final int TEXT_INDENT = 6;
    private static final int GAP = 2;
    private static final int MAX_POSTS = 4;

    private record Line(String text, String link) {}

    private final Cast cast;
    private final List<Line> lines = new ArrayList<>();
    private final Set<Actor> introduced = new HashSet<>();
    private final Set<Integer> postsShown = new HashSet<>();
    private @Nullable Actor actor;
    private @Nullable StackTraceElement caller;

    private Table(Cast cast) {
        this.cast = cast;
    }

    static List<String> of(Cast cast, List<Row> rows) {
        Table table = new Table(cast);
        rows.forEach(table::add);
        return table.layOut();
    }

    private void add(Row row) {
        if (!row.actor().equals(actor)) introduce(row.actor());
        String mark = switch (row.mark()) {
            case NONE -> " ";
            case CAUSE -> ">";
            case ALSO -> "*";
            case END -> "!";
        };
        lines.add(new Line("    " + mark + " " + row.text(), row.place().link()));
        for (StackTraceElement frame : row.via()) {
            lines.add(new Line(" ".repeat(TEXT_INDENT + 2) + "in", Place.link(frame)));
        }
        StackTraceElement from = row.caller();
        if (from != null && (row.mark() == Row.Mark.CAUSE || row.mark() == Row.Mark.END) && !from.equals(caller)) {
            caller = from;
            lines.add(new Line(" ".repeat(TEXT_INDENT + 2) + "called from", Place.link(from)));
        }
    }

    private void introduce(Actor next) {
        actor = next;
        caller = null;
        boolean isNew = introduced.add(next);
        String lane = next.lane().isEmpty() ? "a pool" : next.lane();
        lines.add(new Line(
                "  " + lane + (next.isHandler() ? (isNew ? " runs " : " resumes ") + next.handler() : ""), ""));
        if (!isNew) return;
        List<Integer> posts = cast.posts(next);
        for (int i = 0; i < posts.size(); i++) {
            int post = posts.get(i);
            // Of a long chain, the first post says most.
            if (i >= MAX_POSTS - 1 && i < posts.size() - 1) continue;
            String verb = i == 0
                    ? (cast.isDelayed(next) ? "scheduled by " : "posted by ")
                    : i < MAX_POSTS ? "which was posted by " : (i - MAX_POSTS + 2) + " posts earlier by ";
            Actor posted = i == 0 ? next : cast.actor(posts.get(i - 1));
            String through = cast.sender(post).isEmpty() ? "" : " through " + cast.sender(post);
            lines.add(new Line(
                    " ".repeat(TEXT_INDENT + 2) + verb + poster(post, i == 0) + through,
                    posted.source().link()));
            postsShown.add(post);
            if (i + 1 < posts.size() && postsShown.contains(posts.get(i + 1))) break;
        }
    }

    /** The thread is left out where the handler has been shown on it. */
    private String poster(int post, boolean isDirect) {
        Actor poster = cast.actor(post);
        return poster.isHandler() && !isDirect && introduced.contains(poster) ? poster.handler() : poster.name();
    }

    private List<String> layOut() {
        int widestLink =
                lines.stream().mapToInt(line -> line.link.length()).max().orElse(0);
        int widestText = lines.stream()
                .filter(line -> !line.link.isEmpty())
                .mapToInt(line -> Lines.visible(line.text).length())
                .max()
                .orElse(0);
        int column = Math.max(TEXT_INDENT, Math.min(widestText + GAP, Lines.WIDTH - widestLink));
        List<String> laid = new ArrayList<>();
        for (Line line : lines) {
            String text = Lines.clip(line.text);
            if (line.link.isEmpty()) {
                laid.add(text);
            } else if (text.length() + GAP + line.link.length() <= Lines.WIDTH) {
                laid.add(Lines.clip(text + " ".repeat(Math.max(GAP, column - text.length())) + line.link));
            } else {
                laid.add(text);
                laid.add(Lines.clip(" ".repeat(column) + line.link));
            }
        }
        return laid;
    }
}
