package dev.interloop.engine.report.render;

import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.report.steps.Place;
import dev.interloop.engine.report.story.Actor;
import dev.interloop.engine.report.story.Row;
import dev.interloop.engine.report.story.Story;
import dev.interloop.engine.search.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The picture's grid: a column for each thread, a row for each turn, and a box around each handler's turns. */
final class Chart {
    private static final int MAX_LANES = 16;
    private static final int MAX_TURNS = 200;
    private static final int MAX_ROWS_IN_FOLD = 60;
    private static final int MAX_FOLDED_ROWS = 3_000;
    private static final int MAX_LINES_IN_ROW = 12;
    private static final String OTHER_LANES = "other threads";

    /** Rows of one actor in a row: executed ones by their numbers, and then those that end the story. */
    private record Turn(Actor actor, IntList rows, List<Row> endings) {}

    /** How much a turn or a lane has to show, and so how wide the lane is. */
    private enum Weight {
        QUIET("minmax(5.8rem,1fr)"),
        POSTS("minmax(9rem,2fr)"),
        STEPS("minmax(12rem,4fr)"),
        HANDLERS("minmax(19rem,6fr)");

        final String width;

        Weight(String width) {
            this.width = width;
        }
    }

    private final Story story;
    private final Html html;
    private final Set<Integer> relevant;
    private final Set<Integer> posts = new HashSet<>();
    private final Set<Actor> leading = new HashSet<>();
    private final List<String> lanes = new ArrayList<>();
    private int foldedRowsLeft = MAX_FOLDED_ROWS;

    Chart(Story story, Html html) {
        this.story = story;
        this.html = html;
        relevant = Set.copyOf(story.relevant);
        for (int row : relevant) posts.addAll(story.cast.posts(story.cast.actor(story.rows.first(row))));
    }

    void write() {
        List<Turn> all = turns();
        List<Turn> turns = fewest(all);
        Map<String, Weight> weights = new LinkedHashMap<>();
        for (Turn turn : turns) {
            Weight weight = weight(turn);
            if (weight != Weight.QUIET) leading.add(turn.actor);
            Weight most = weights.get(turn.actor.lane());
            if (most == null || weight.compareTo(most) > 0) weights.put(turn.actor.lane(), weight);
        }
        chooseLanes(weights);
        String widths = lanes.stream()
                .map(lane -> weights.getOrDefault(lane, Weight.POSTS).width)
                .collect(Collectors.joining(" "));
        html.open("main", "id", "chart", "style", "grid-template-columns:" + widths);
        for (int lane = 0; lane < lanes.size(); lane++) {
            html.open("div", "class", "lane", "style", area(1, turns.size() + 2, lane))
                    .close("div");
            html.open("h2", "style", area(1, 2, lane)).text(lanes.get(lane)).close("h2");
        }
        writeBoxes(turns);
        Set<Actor> introduced = new HashSet<>();
        for (int i = 0; i < turns.size(); i++) write(turns.get(i), i, introduced.add(turns.get(i).actor));
        html.trusted("<svg id=\"arrows\" aria-hidden=\"true\"></svg></main>");
        if (turns.size() < all.size()) html.element("footer", "", (all.size() - turns.size()) + " turns are left out.");
    }

    private List<Turn> turns() {
        List<Turn> turns = new ArrayList<>();

        for (int row = 0; row < story.rows.size(); row++) {
            Actor actor = story.cast.actor(story.rows.first(row));
            boolean isIdle = !actor.isHandler() && !tells(row) && !isShown(row);
            if (!actor.lane().isEmpty() && !isIdle) turnOf(actor, turns).rows.add(row);
        }
        if (story.thrown != null) turnOf(story.thrown.actor(), turns).endings.add(story.thrown);
        for (Row row : story.waits) turnOf(row.actor(), turns).endings.add(row);
        return turns;
    }

    /** A task's begin and end, and the JDK's own work around it, would unfold into nothing that a user wrote. */
    private boolean tells(int row) {
        int step = story.rows.first(row);
        return story.cast.place(step).isKnown()
                || story.rows.posts(step)
                || story.finding.trace().op(step) == Op.TICK;
    }

    private static Turn turnOf(Actor actor, List<Turn> turns) {
        if (turns.isEmpty() || !turns.get(turns.size() - 1).actor.equals(actor)) {
            turns.add(new Turn(actor, new IntList(), new ArrayList<>()));
        }
        return turns.get(turns.size() - 1);
    }

    /** Of too many turns, those that matter and then the latest. */
    private List<Turn> fewest(List<Turn> all) {
        if (all.size() <= MAX_TURNS) return all;
        List<Integer> ranked = new ArrayList<>();
        for (int i = all.size() - 1; i >= 0; i--) ranked.add(i);
        BitSet matters = new BitSet();
        for (int i : ranked) matters.set(i, matters(all.get(i)));
        ranked.sort(Comparator.comparing(i -> !matters.get(i)));
        return ranked.stream().limit(MAX_TURNS).sorted().map(all::get).toList();
    }

    private boolean matters(Turn turn) {
        return weight(turn) != Weight.QUIET;
    }

    private Weight weight(Turn turn) {
        int[] rows = turn.rows.toArray();
        boolean hasSteps = !turn.endings.isEmpty() || IntStream.of(rows).anyMatch(relevant::contains);
        if (!hasSteps && IntStream.of(rows).noneMatch(this::isShown)) return Weight.QUIET;
        return turn.actor.isHandler() ? Weight.HANDLERS : hasSteps ? Weight.STEPS : Weight.POSTS;
    }

    private boolean isShown(int row) {
        return relevant.contains(row) || posts.contains(story.rows.first(row));
    }

    /** In order of appearance, but those with nothing to show last. */
    private void chooseLanes(Map<String, Weight> weights) {
        lanes.addAll(weights.keySet());
        lanes.sort(Comparator.comparing(lane -> weights.get(lane) == Weight.QUIET));
        if (lanes.size() <= MAX_LANES) return;
        lanes.subList(MAX_LANES - 1, lanes.size()).clear();
        lanes.add(OTHER_LANES);
    }

    private int laneOf(Actor actor) {
        return lanes.contains(actor.lane()) ? lanes.indexOf(actor.lane()) : lanes.size() - 1;
    }

    private static String area(int fromRow, int toRow, int lane) {
        return "grid-row:" + fromRow + "/" + toRow + ";grid-column:" + (lane + 1);
    }

    private void writeBoxes(List<Turn> turns) {
        Map<Actor, int[]> spans = new LinkedHashMap<>();
        for (int i = 0; i < turns.size(); i++) {
            int first = i;
            if (turns.get(i).actor.isHandler())
                spans.computeIfAbsent(turns.get(i).actor, actor -> new int[] {first, 0})[1] = i;
        }
        spans.forEach((actor, span) -> html.open(
                        "div",
                        "class",
                        "handler",
                        "data-post",
                        "s" + actor.origin(),
                        "style",
                        area(span[0] + 2, span[1] + 3, laneOf(actor)))
                .close("div"));
    }

    private void write(Turn turn, int index, boolean isFirst) {
        Actor actor = turn.actor;
        html.trusted("\n")
                .open(
                        "section",
                        "class",
                        !actor.isHandler() ? "thread" : leading.contains(actor) ? "" : "quiet",
                        "style",
                        area(index + 2, index + 3, laneOf(actor)));
        if (!lanes.contains(actor.lane())) html.open("h3").prose(actor.name()).close("h3");
        else if (actor.isHandler() && isFirst)
            html.open("h3").prose(actor.handler()).close("h3");
        int[] rows = turn.rows.toArray();
        for (int from = 0, to; from < rows.length; from = to) {
            to = from + 1;
            while (to < rows.length && !isShown(rows[from]) && !isShown(rows[to])) to++;
            if (isShown(rows[from])) write(story.rows.get(rows[from]), true);
            else fold(Arrays.copyOfRange(rows, from, to));
        }
        for (Row row : turn.endings) write(row, false);
        html.close("section");
    }

    private void fold(int[] rows) {
        int steps = 0;
        boolean tells = false;
        for (int row : rows) {
            steps += story.rows.last(row) - story.rows.first(row) + 1;
            tells |= tells(row);
        }
        if (!tells) return;
        html.open("details", "class", "fold").element("summary", "", steps + (steps == 1 ? " step" : " steps"));
        int written = 0;
        for (int row : rows) {
            boolean hasRoom = written < MAX_ROWS_IN_FOLD && foldedRowsLeft > 0;
            if (!hasRoom && !story.rows.posts(story.rows.first(row))) continue;
            write(story.rows.get(row), true);
            written++;
            foldedRowsLeft--;
        }
        if (written < rows.length) html.element("p", "more", "and " + (rows.length - written) + " more");
        html.close("details");
    }

    /** A row unfolds into the steps of its call, and into its stack. */
    private void write(Row row, boolean executed) {
        String mark = "step " + row.mark().name().toLowerCase(Locale.ROOT);
        html.open(
                        "details",
                        "class",
                        mark,
                        "id",
                        executed ? "s" + row.first() : "",
                        "data-before",
                        executed ? partner(row) : "")
                .open("summary")
                .open("span", "class", "what")
                .prose(Lines.clip(row.text(), 2 * Lines.WIDTH))
                .close("span");
        if (row.place().isKnown())
            html.element("span", "where", Place.line(row.place().frames().get(0)));
        html.close("summary").open("ul");
        int steps = row.last() - row.first() + 1;
        for (int i = 0; steps > 1 && i < Math.min(steps, MAX_LINES_IN_ROW); i++) {
            html.open("li").prose(story.phrases.of(row.first() + i)).close("li");
        }
        if (steps > MAX_LINES_IN_ROW) html.element("li", "more", "and " + (steps - MAX_LINES_IN_ROW) + " more");
        row.place().frames().stream()
                .limit(MAX_LINES_IN_ROW)
                .forEach(frame -> html.element("li", "frame", "at " + Place.link(frame)));
        html.close("ul").close("details");
    }

    /** The steps that this one had to precede for the failure to happen. */
    private String partner(Row row) {
        return story.finding.causes().stream()
                .filter(cause -> cause.first() >= row.first() && cause.first() <= row.last())
                .filter(cause -> cause.second() != Trace.NONE)
                .map(cause -> "s" + story.rows.first(story.rows.rowOf(cause.second())))
                .collect(Collectors.joining(" "));
    }
}
