package dev.interloop.engine.model;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.engine.model.Program.Instruction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The state of a running program, and the meaning of its instructions. It knows nothing of traces. */
final class Machine {
    enum Phase {
        UNBORN,
        READY,
        RUNNING,
        ENDED
    }

    /** A program with its blocks flattened and its names numbered. */
    static final class Code {
        /** {@code skip} is the length of an {@code if}'s block. */
        record Line(String verb, int object, int value, int skip) {}

        final Program program;
        final Line[][] lines;
        final int[] loop;
        final boolean[] root;
        /** Tasks come first, so that a task's number is also that of the object on which others join it. */
        final Map<String, Integer> objects = new LinkedHashMap<>();

        final Map<String, Integer> loops = new LinkedHashMap<>();

        Code(Program program) {
            this.program = program;
            int tasks = program.tasks().size();
            program.tasks().forEach(task -> objects.put(task.name(), objects.size()));
            lines = new Line[tasks][];
            loop = new int[tasks];
            root = new boolean[tasks];
            for (int i = 0; i < tasks; i++) {
                Program.Task task = program.tasks().get(i);
                lines[i] = flatten(task.body()).toArray(Line[]::new);
                loop[i] = task.loop() == null ? -1 : loops.computeIfAbsent(task.loop(), name -> loops.size());
                root[i] = task.loop() == null;
            }
            program.instructions()
                    .filter(each -> each.verb().equals("fork"))
                    .forEach(fork -> root[objects.get(fork.object())] = false);
        }

        private List<Line> flatten(List<Instruction> block) {
            List<Line> flat = new ArrayList<>();
            for (Instruction each : block) {
                List<Line> inner = flatten(each.block());
                int object = objects.computeIfAbsent(each.object(), name -> objects.size());
                flat.add(new Line(each.verb(), object, each.value(), inner.size()));
                flat.addAll(inner);
            }
            return flat;
        }
    }

    final Code code;
    final Phase[] phase;
    final int[] pc;
    /** A variable's value, a semaphore's permits, or minus one for a held mutex. */
    final int[] value;
    /** When each message was posted; the earliest that has not ended is at the front of its loop. */
    final int[] ticket;

    private final long[] lastChange;
    private final long[] readsSince;
    private int tickets;
    private long classHash;
    private long readsHash;

    Machine(Code code) {
        this.code = code;
        phase = new Phase[code.root.length];
        Arrays.setAll(phase, task -> code.root[task] ? Phase.READY : Phase.UNBORN);
        pc = new int[phase.length];
        ticket = new int[phase.length];
        value = new int[code.objects.size()];
        lastChange = new long[value.length];
        readsSince = new long[value.length];
    }

    Machine(Machine other) {
        code = other.code;
        phase = other.phase.clone();
        pc = other.pc.clone();
        ticket = other.ticket.clone();
        value = other.value.clone();
        lastChange = other.lastChange.clone();
        readsSince = other.readsSince.clone();
        tickets = other.tickets;
        classHash = other.classHash;
        readsHash = other.readsHash;
    }

    /** The task's next instruction, or null if its next step is its first or its last. */
    Code.Line next(int task) {
        return phase[task] == Phase.RUNNING && pc[task] < code.lines[task].length ? code.lines[task][pc[task]] : null;
    }

    boolean enabled(int task) {
        if (phase[task] == Phase.READY) return code.loop[task] < 0 || placeInQueue(task) == 0;
        Code.Line line = next(task);
        if (line == null) return phase[task] == Phase.RUNNING;
        return switch (line.verb()) {
            case "lock" -> value[line.object()] == 0;
            case "acquire" -> value[line.object()] > 0;
            case "join" -> phase[line.object()] == Phase.ENDED;
            default -> true;
        };
    }

    private int placeInQueue(int message) {
        int place = 0;
        for (int other = 0; other < phase.length; other++) {
            if (code.loop[other] == code.loop[message] && live(other) && ticket[other] < ticket[message]) place++;
        }
        return place;
    }

    private boolean live(int task) {
        return phase[task] == Phase.READY || phase[task] == Phase.RUNNING;
    }

    void step(int task) {
        Code.Line line = next(task);
        long step = Hashing.mix(task + 1, line == null ? -1 - phase[task].ordinal() : pc[task]);
        classHash += step;
        if (line == null) {
            phase[task] = phase[task] == Phase.READY ? Phase.RUNNING : Phase.ENDED;
            return;
        }
        pc[task]++;
        int object = line.object();
        switch (line.verb()) {
            case "r", "if" -> {
                classHash += Hashing.mix(step, lastChange[object]);
                readsHash += Hashing.mix(step, lastChange[object]);
                readsSince[object] += step;
                if (value[object] != line.value()) pc[task] += line.skip();
            }
            case "w" -> change(object, step, line.value());
            case "lock", "acquire" -> change(object, step, value[object] - 1);
            case "unlock", "release" -> change(object, step, value[object] + 1);
            case "post", "fork" -> {
                phase[object] = Phase.READY;
                ticket[object] = tickets++;
            }
            case "join" -> {}
            default -> throw new IllegalArgumentException("unknown instruction " + line.verb());
        }
    }

    private void change(int object, long step, int to) {
        classHash += Hashing.mix(step, lastChange[object] + readsSince[object]);
        lastChange[object] = step;
        readsSince[object] = 0;
        value[object] = to;
    }

    /** The class so far and the order of each queue: all that the future and the answers depend on. */
    long stateHash() {
        long hash = classHash;
        for (int task = 0; task < phase.length; task++) {
            if (code.loop[task] >= 0 && live(task)) hash += Hashing.mix(-task - 1, placeInQueue(task));
        }
        return hash;
    }

    void report(Behaviours behaviours) {
        long outcome = readsHash;
        for (Code.Line[] lines : code.lines) {
            for (Code.Line line : lines) {
                if (line.verb().equals("w")) outcome += Hashing.mix(line.object(), lastChange[line.object()]);
            }
        }
        if (IntStream.range(0, phase.length).anyMatch(this::live)) {
            behaviours.stuck().add(classHash);
            behaviours.stuckOutcomes().add(Hashing.mix(outcome, Arrays.hashCode(pc)));
        } else {
            behaviours.classes().add(classHash);
            behaviours.outcomes().add(outcome);
        }
    }
}
