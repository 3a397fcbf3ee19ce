package dev.interloop.engine.model;

import dev.interloop.agent.trace.Accesses;
import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.LongIntMap;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;

/** Runs a program behind the same seam as the agent, without threads. */
public final class Interpreter implements Runner {
    private final Machine.Code code;
    private final Trace trace = new Trace();
    private final Behaviours behaviours = new Behaviours();
    /** For each task of the program: its number in the trace. */
    private final int[] numbers;

    private final LongIntMap tasksByName = new LongIntMap();
    private final int[] children;
    private final BitSet joined = new BitSet();
    private Machine machine;
    private int current;
    private long executions;
    private long steps;

    public Interpreter(Program program) {
        code = new Machine.Code(program);
        numbers = new int[code.root.length];
        children = new int[code.root.length];
        program.instructions()
                .filter(each -> each.verb().equals("join"))
                .forEach(join -> joined.set(code.objects.get(join.object())));
    }

    public Behaviours behaviours() {
        return behaviours;
    }

    public long executions() {
        return executions;
    }

    public long steps() {
        return steps;
    }

    @Override
    public Trace run(Schedule schedule) {
        reset();
        for (int turn = 0; turn < schedule.turns(); turn++) {
            int task = tasksByName.get(schedule.task(turn));
            for (int i = 0; i < schedule.length(turn); i++) {
                boolean checked = i == 0 && schedule.site(turn) != Schedule.ANY_SITE;
                if (task < 0 || !machine.enabled(task) || (checked && schedule.site(turn) != site(task))) {
                    throw new AssertionError("turn " + turn + " of the schedule is impossible in " + code.program);
                }
                step(task);
            }
        }
        if (schedule.sampled()) sample(new SplittableRandom(schedule.seed()));
        else runOn();
        for (int task = 0; task < numbers.length; task++) {
            if (machine.phase[task] != Machine.Phase.RUNNING) continue;
            trace.addBlockedStep(numbers[task], op(task), site(task));
            addAccess(task, machine.next(task));
        }
        machine.report(behaviours);
        executions++;
        steps += trace.executedSteps();
        return trace;
    }

    private void reset() {
        machine = new Machine(code);
        trace.clear();
        tasksByName.clear();
        Arrays.fill(children, 0);
        current = 0;
        for (int object = 0; object < code.objects.size(); object++) trace.addLocation(object);
        for (int loop = 0; loop < code.loops.size(); loop++) trace.addLoop(Hashing.mix(-1, loop));
        for (int task = 0; task < numbers.length; task++) {
            if (code.root[task]) addTask(task, Hashing.rootName(task), Trace.NONE);
        }
    }

    private void addTask(int task, long name, int origin) {
        numbers[task] = trace.addTask(name, origin, code.loop[task]);
        tasksByName.putIfAbsent(name, task);
    }

    private void runOn() {
        for (int idle = 0; idle < numbers.length; idle++) {
            for (; machine.enabled(current); idle = 0) step(current);
            current = (current + 1) % numbers.length;
        }
    }

    /** Each pending step has a random priority, drawn again when a step on its object runs. */
    private void sample(SplittableRandom random) {
        double[] priority = random.doubles(numbers.length).toArray();
        while (true) {
            int best = -1;
            for (int task = 0; task < numbers.length; task++) {
                if ((best < 0 || priority[task] > priority[best]) && machine.enabled(task)) best = task;
            }
            if (best < 0) return;
            Machine.Code.Line line = machine.next(best);
            step(best);
            for (int task = 0; line != null && task < numbers.length; task++) {
                Machine.Code.Line other = machine.next(task);
                if (task == best || (other != null && other.object() == line.object())) {
                    priority[task] = random.nextDouble();
                }
            }
        }
    }

    private void step(int task) {
        Machine.Code.Line line = machine.next(task);
        Op op = op(task);
        int step = trace.addStep(numbers[task], op, site(task));
        if (op == Op.END && joined.get(task)) trace.accesses().add(task, Mode.WRITE, Guard.NONE, 0, 1);
        if (op == Op.POST || op == Op.START) {
            addTask(line.object(), Hashing.childName(trace.taskName(numbers[task]), children[task]++), step);
        } else if (line != null) {
            addAccess(task, line);
        }
        machine.step(task);
        current = task;
    }

    private void addAccess(int task, Machine.Code.Line line) {
        Accesses accesses = trace.accesses();
        int object = line.object();
        switch (op(task)) {
            case READ -> accesses.add(object, Mode.READ, Guard.NONE, 0, 0);
            case WRITE -> accesses.add(object, Mode.WRITE, Guard.NONE, 0, 0);
            case LOCK -> accesses.add(object, Mode.MUTEX, Guard.AT_LEAST, 0, -1);
            case UNLOCK -> accesses.add(object, Mode.MUTEX, Guard.NONE, 0, 1);
            case ACQUIRE -> accesses.add(object, Mode.WRITE, Guard.AT_LEAST, 1, -1);
            case RELEASE -> accesses.add(object, Mode.WRITE, Guard.NONE, 0, 1);
            case JOIN -> accesses.add(object, Mode.READ, Guard.AT_LEAST, 1, 0);
            default -> throw new IllegalArgumentException(line.verb());
        }
    }

    private Op op(int task) {
        Machine.Code.Line line = machine.next(task);
        if (line == null) return machine.phase[task] == Machine.Phase.READY ? Op.BEGIN : Op.END;
        return switch (line.verb()) {
            case "r", "if" -> Op.READ;
            case "w" -> Op.WRITE;
            case "lock" -> Op.LOCK;
            case "unlock" -> Op.UNLOCK;
            case "acquire" -> Op.ACQUIRE;
            case "release" -> Op.RELEASE;
            case "join" -> Op.JOIN;
            case "post" -> Op.POST;
            case "fork" -> Op.START;
            default -> throw new IllegalArgumentException("unknown instruction " + line.verb());
        };
    }

    private int site(int task) {
        return machine.next(task) == null ? op(task).site() : 100 + machine.pc[task];
    }
}
