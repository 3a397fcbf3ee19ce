package dev.interloop.engine.model;

import dev.interloop.engine.model.Program.Instruction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A program with its blocks flattened and its names numbered. */
final class Code {
    /** {@code skip} is the length of the instruction's block. */
    record Line(Verb verb, int[] objects, List<Use> uses, int value, int skip) {
        int object() {
            return objects[0];
        }
    }

    final Program program;
    /** Tasks come first, so that a task's number is also that of the object on which others join it. */
    private final Map<String, Integer> numbers = new LinkedHashMap<>();

    private final Map<Verb, BitSet> targets = new EnumMap<>(Verb.class);

    /** The program's tasks, and last the clock's, which runs only if the program sets a timer. */
    final int tasks;

    final int clock;
    final Line[][] lines;
    /** For each task: the object that names its loop and is the loop's shutdown flag, or -1. */
    final int[] loop;

    final boolean[] root;
    /** The named objects. Each has a twin: a thread's status, a timer's handle, or a loop's count of messages. */
    final int objects;

    Code(Program program) {
        this.program = program;
        clock = program.tasks().size();
        tasks = clock + 1;
        program.tasks().forEach(task -> number(task.name()));
        number("the clock");
        for (Verb verb : Verb.values()) targets.put(verb, new BitSet());
        lines = new Line[tasks][0];
        loop = new int[tasks];
        root = new boolean[tasks];
        for (int i = 0; i < clock; i++) {
            Program.Task task = program.tasks().get(i);
            lines[i] = flatten(task.body()).toArray(Line[]::new);
            loop[i] = task.loop() == null ? -1 : number(task.loop());
        }
        for (int i = 0; i < clock; i++) root[i] = loop[i] < 0 && !isTarget(Verb.FORK, i);
        loop[clock] = -1;
        root[clock] = !targets(Verb.TIMER).isEmpty() || !targets(Verb.TIMEOUT).isEmpty();
        objects = numbers.size();
    }

    int twin(int object) {
        return objects + object;
    }

    /** The objects that some instruction with this verb names. */
    BitSet targets(Verb verb) {
        return targets.get(verb);
    }

    boolean isTarget(Verb verb, int object) {
        return targets(verb).get(object);
    }

    int numberOf(String name) {
        return numbers.get(name);
    }

    private int number(String name) {
        return numbers.computeIfAbsent(name, fresh -> numbers.size());
    }

    private List<Line> flatten(List<Instruction> block) {
        List<Line> flat = new ArrayList<>();
        for (Instruction each : block) {
            List<Line> inner = flatten(each.block());
            Verb verb = Verb.of(each.verb());
            int[] named = each.objects().stream()
                    .map(Use::objectIn)
                    .mapToInt(this::number)
                    .toArray();
            List<Use> uses =
                    verb == Verb.STEP ? each.objects().stream().map(Use::in).toList() : List.of();
            for (int object : named) targets(verb).set(object);
            flat.add(new Line(verb, named, uses, each.value(), inner.size()));
            flat.addAll(inner);
        }
        return flat;
    }
}
