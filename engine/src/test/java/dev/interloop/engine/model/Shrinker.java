package dev.interloop.engine.model;

import dev.interloop.engine.model.Program.Instruction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Cuts a failing program down until no single cut keeps it failing. */
public final class Shrinker {
    private Shrinker() {}

    public static Program shrink(Program program, Predicate<Program> fails) {
        Program smallest = program;
        while (true) {
            Optional<Program> next = smaller(smallest).stream().filter(fails).findFirst();
            if (next.isEmpty()) return smallest;
            smallest = next.get();
        }
    }

    private static List<Program> smaller(Program program) {
        List<Program> found = new ArrayList<>();
        for (int i = 0; i < program.tasks().size(); i++) {
            Program.Task task = program.tasks().get(i);
            if (program.instructions().noneMatch(each -> each.objects().contains(task.name()))) {
                found.add(new Program(program.name(), Map.of(), replace(program.tasks(), i, List.of())));
            }
            for (List<Instruction> body : smaller(task.body())) {
                if (!Locks.areBalanced(body)) continue;
                Program.Task shorter = new Program.Task(task.name(), task.loop(), body);
                found.add(new Program(program.name(), Map.of(), replace(program.tasks(), i, List.of(shorter))));
            }
        }
        return found;
    }

    private static List<List<Instruction>> smaller(List<Instruction> block) {
        List<List<Instruction>> found = new ArrayList<>();
        for (int i = 0; i < block.size(); i++) {
            Instruction each = block.get(i);
            List<Instruction> without = replace(block, i, List.of());
            found.add(without);
            for (int j = i; j < without.size(); j++) {
                if (without.get(j).verb().endsWith("unlock")) found.add(replace(without, j, List.of()));
            }
            if (!each.block().isEmpty()) found.add(replace(block, i, each.block()));
            for (List<Instruction> inner : smaller(each.block())) {
                found.add(replace(block, i, List.of(new Instruction(each.verb(), each.object(), each.value(), inner))));
            }
        }
        return found;
    }

    private static <T> List<T> replace(List<T> list, int index, List<T> with) {
        List<T> copy = new ArrayList<>(list);
        copy.remove(index);
        copy.addAll(index, with);
        return copy;
    }
}
