package dev.interloop.engine.model;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Programs that can be made as large as a measurement needs. */
public final class Families {
    private Families() {}

    /** n! classes: handlers that write one variable. */
    public static Program writers(int handlers) {
        return parse("writers-" + handlers, posted(handlers, i -> "w x 1"));
    }

    /** 2^n classes: pairs of handlers that write a variable each. */
    public static Program pairs(int pairs) {
        return parse("pairs-" + pairs, posted(2 * pairs, i -> "w x" + i % pairs + " 1"));
    }

    /** Threads that each increment a counter under one mutex, some times over. */
    public static Program counter(int threads, int rounds) {
        String body = "lock m; r x; w x 1; unlock m; ".repeat(rounds);
        return parse("counter-" + threads + "x" + rounds, lines(threads, i -> "t" + i + ": " + body));
    }

    /** Threads that read a variable and then write it, some times over, with no mutex. */
    public static Program racyCounter(int threads, int rounds) {
        String body = "r x; w x 1; ".repeat(rounds);
        return parse("racy-counter-" + threads + "x" + rounds, lines(threads, i -> "t" + i + ": " + body));
    }

    /** Handlers on two loops, and one thread, read a variable and then write it. */
    public static Program twoLoops(int handlers) {
        IntFunction<String> pair = i -> "t" + i + ": post e" + i + "\ne" + i + "@q" + i % 2 + ": r x; w x 1";
        return parse("two-loops-" + handlers, "u: r x; w x 1\n" + lines(handlers, pair));
    }

    /** Threads that each write a variable, and then read those of their two neighbours. */
    public static Program neighbours(int threads) {
        IntFunction<String> body =
                i -> "w x%d 1; r x%d; r x%d".formatted(i, (i + 1) % threads, (i + threads - 1) % threads);
        return parse("neighbours-" + threads, lines(threads, i -> "t" + i + ": " + body.apply(i)));
    }

    /** 2^n classes: handlers read what a thread writes. */
    public static Program flag(int handlers) {
        return parse("flag-" + handlers, "u: w x 1\n" + posted(handlers, i -> "r x"));
    }

    /** 2^(n-1) classes: handlers read what one of them writes. */
    public static Program readers(int handlers) {
        return parse("readers-" + handlers, posted(handlers, i -> i == 0 ? "w x 1" : "r x"));
    }

    /** 4^n classes: threads read what another writes three times. */
    public static Program pollers(int threads) {
        return parse("pollers-" + threads, "u: w x 1; w x 2; w x 3\n" + lines(threads, i -> "t" + i + ": r x"));
    }

    /** Threads that try to advance a counter from each of its first values: steps that write or only read. */
    public static Program claims(int threads, int values) {
        String body = each(values, value -> "cas x " + value + " { }", "; ");
        return parse("claims-" + threads + "x" + values, lines(threads, i -> "t" + i + ": " + body));
    }

    /** Three threads meet twice at a mutex, after each stretch of work on a variable of their own. */
    public static Program privateWork(int stretch) {
        IntFunction<String> round = i -> ("w p" + i + " 1; ").repeat(stretch) + "lock m; w x 1; unlock m; ";
        return parse(
                "private-" + stretch,
                lines(3, i -> "t" + i + ": " + round.apply(i).repeat(2)));
    }

    /** Two threads take turns through semaphores, with no choice, before five handlers race. */
    public static Program handOvers(int turns) {
        String first = "a: " + "w y 1; release s; acquire r; ".repeat(turns) + each(5, i -> "fork t" + i, "; ");
        String second = "b: " + "acquire s; w y 2; release r; ".repeat(turns);
        return parse("hand-overs-" + turns, first + "\n" + second + "\n" + posted(5, i -> "w x 1"));
    }

    /** A message hops between two loops, with no choice, before five handlers race. */
    public static Program hops(int hops) {
        String last = "h" + hops + "@p: " + each(5, i -> "fork t" + i, "; ") + "\n";
        String chain = lines(hops, i -> "h" + i + "@p" + i % 2 + ": w y 1; post h" + (i + 1));
        return parse("hops-" + hops, "a: post h0\n" + chain + last + posted(5, i -> "w x 1"));
    }

    /**
     * Four threads write one variable six times each, which makes over 10^12 classes. After {@code after} of those
     * writes, each takes its part in a bug: the thread {@code bug} starts only if they hand a value on, from the last
     * thread to the first.
     */
    public static Program planted(int after) {
        List<String> parts = List.of("if y 3 { fork bug }", "if y 2 { w y 3 }", "if y 1 { w y 2 }", "w y 1");
        IntFunction<String> body = i -> "w x 1; ".repeat(after) + parts.get(i) + "; w x 1".repeat(6 - after);
        return parse("planted-after-" + after, lines(4, i -> "t" + i + ": " + body.apply(i)) + "bug:\n");
    }

    /** Like {@link #planted}, but most runs are called off before the four threads start. */
    public static Program plantedBehindAGate(int after) {
        String gate = "a: w g 1\nb: w h 1\nc: if g 0 { if h 0 { %s } }\n".formatted(each(4, i -> "fork t" + i, "; "));
        String planted = planted(after).toString();
        return parse("planted-behind-a-gate-" + after, gate + planted.substring(planted.indexOf('\n') + 1));
    }

    /**
     * Fourteen handlers write one variable, which makes over 10^10 classes. The thread {@code bug} starts only if four
     * of them, from {@code first} on, run in the reverse of their order in the text.
     */
    public static Program plantedInHandlers(int first) {
        List<String> parts = List.of("if y 3 { fork bug }", "if y 2 { w y 3 }", "if y 1 { w y 2 }", "w y 1");
        IntFunction<String> body = i -> "w x 1; " + (i >= first && i < first + 4 ? parts.get(i - first) : "");
        return parse("planted-in-handler-" + first, posted(14, body) + "bug:\n");
    }

    /**
     * A program of an app's size and rough shape: a user-interface loop and a background one, threads that post to
     * them, and operations of which all but a few touch only a task's own data.
     */
    public static Program app(int operations, int threads, int events, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int plain = threads - 2;
        List<List<String>> bodies = new ArrayList<>();
        for (int i = 0; i < plain + events; i++) bodies.add(new ArrayList<>());
        for (int event = 0; event < events; event++) {
            bodies.get(random.nextInt(random.nextBoolean() ? plain : plain + event))
                    .add("post n" + (plain + event));
        }
        int shared = 12;
        for (int i = events; i < operations; i++) {
            int task = random.nextInt(bodies.size());
            String variable = i < events + shared ? "x" + i % 4 : "p" + task;
            List<String> body = bodies.get(task);
            body.add(random.nextInt(body.size() + 1), random.nextBoolean() ? "r " + variable : "w " + variable + " 1");
        }
        IntFunction<String> label = i -> "n" + i + (i < plain ? "" : i % 4 == 0 ? "@background" : "@ui");
        return parse(
                "generated-" + operations + "-" + threads + "-" + events,
                lines(bodies.size(), i -> label.apply(i) + ": " + String.join("; ", bodies.get(i))));
    }

    /** Each handler is posted to one loop by a thread of its own. */
    private static String posted(int handlers, IntFunction<String> body) {
        return lines(handlers, i -> "t" + i + ": post e" + i + "\ne" + i + "@q: " + body.apply(i));
    }

    private static String lines(int count, IntFunction<String> line) {
        return each(count, line, "\n") + "\n";
    }

    private static String each(int count, IntFunction<String> item, String separator) {
        return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining(separator));
    }

    private static Program parse(String name, String tasks) {
        return Program.parse(name + "\n" + tasks);
    }
}
