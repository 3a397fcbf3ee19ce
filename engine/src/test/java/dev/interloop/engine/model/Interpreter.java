package dev.interloop.engine.model;

import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import dev.interloop.agent.trace.Runner;
import dev.interloop.agent.trace.Schedule;
import dev.interloop.agent.trace.Trace;
import dev.interloop.engine.search.LongIntMap;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Runs a program behind the same seam as the agent, without threads. */
public final class Interpreter implements Runner {
    /** How locations are named. A search may be slower for poor names, but never wrong. */
    public enum Naming {
        STABLE,
        BY_APPEARANCE,
        COLLIDING
    }

    private final Code code;
    private final Naming naming;
    private final Trace trace = new Trace();
    private final Effects recorder = new Recorder();
    /** For each task and each object of the program: its number in the trace, as a task, a location or a loop. */
    private final int[] numbers;

    private final int[] locations;
    private final int[] loops;

    private final LongIntMap tasksByName = new LongIntMap();
    private final int[] children;
    private Behaviours behaviours = new Behaviours();
    private Machine machine;
    private int current;
    private long executions;
    private long steps;

    public Interpreter(Program program) {
        this(program, Naming.STABLE);
    }

    public Interpreter(Program program, Naming naming) {
        this.naming = naming;
        code = new Code(program);
        numbers = new int[code.tasks];
        children = new int[code.tasks];
        locations = new int[2 * code.objects];
        loops = new int[code.objects];
    }

    /** Keeps no behaviours, so that a long search has the heap to itself. */
    public Interpreter forgetful() {
        behaviours = null;
        return this;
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

    /** Whether the latest execution has started the named task. */
    public boolean started(String task) {
        return machine.phase[code.numberOf(task)] != Machine.Phase.UNBORN;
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
        for (int task = 0; task < code.tasks; task++) {
            if (machine.phase[task] != Machine.Phase.RUNNING) continue;
            trace.addBlockedStep(numbers[task], machine.op(task), site(task));
            machine.describeBlocked(task, recorder);
        }
        if (behaviours != null) machine.report(behaviours);
        executions++;
        steps += trace.executedSteps();
        return trace;
    }

    private void reset() {
        machine = new Machine(code);
        trace.clear();
        tasksByName.clear();
        Arrays.fill(children, 0);
        Arrays.fill(locations, Trace.NONE);
        Arrays.fill(loops, Trace.NONE);
        current = 0;
        for (int task = 0; task < code.tasks; task++) {
            if (code.root[task]) addTask(task, Hashing.rootName(task), Trace.NONE);
        }
    }

    private void addTask(int task, long name, int origin) {
        numbers[task] = trace.addTask(name, origin, code.loop[task] < 0 ? Trace.NONE : loop(code.loop[task]));
        tasksByName.putIfAbsent(name, task);
    }

    private int loop(int object) {
        if (loops[object] == Trace.NONE) loops[object] = trace.addLoop(Hashing.mix(-1, object));
        return loops[object];
    }

    private int location(int object) {
        if (locations[object] == Trace.NONE) {
            int name = switch (naming) {
                case STABLE -> object;
                case BY_APPEARANCE -> trace.locations();
                case COLLIDING -> object % 2;
            };
            locations[object] = trace.addLocation(name);
        }
        return locations[object];
    }

    private void runOn() {
        int task = current;
        for (int idle = 0; idle < code.tasks; idle++, task = (task + 1) % code.tasks) {
            for (; machine.enabled(task); idle = 0) step(task);
        }
    }

    /** Each pending step has a random priority, drawn again when a step on its object runs. */
    private void sample(SplittableRandom random) {
        double[] priority = random.doubles(code.tasks).toArray();
        while (true) {
            int best = -1;
            for (int task = 0; task < code.tasks; task++) {
                if ((best < 0 || priority[task] > priority[best]) && machine.enabled(task)) best = task;
            }
            if (best < 0) return;
            Code.Line line = machine.next(best);
            step(best);
            for (int task = 0; line != null && task < code.tasks; task++) {
                Code.Line other = machine.next(task);
                if (task == best || (other != null && other.object() == line.object())) {
                    priority[task] = random.nextDouble();
                }
            }
        }
    }

    private void step(int task) {
        Op op = machine.op(task);
        int step = trace.addStep(numbers[task], op, site(task));
        if ((op == Op.TICK || op == Op.SPIN) && !machine.guardsHold(task)) trace.markForced(step);
        current = task;
        machine.step(task, recorder);
    }

    private int site(int task) {
        return machine.next(task) == null ? machine.op(task).site() : 100 + machine.pc[task];
    }

    private final class Recorder implements Effects {
        @Override
        public void access(int object, Mode mode, Guard guard, long operand, long delta) {
            trace.accesses().add(location(object), mode, guard, operand, delta);
        }

        @Override
        public void spawn(int task) {
            addTask(task, Hashing.childName(trace.taskName(numbers[current]), children[current]++), trace.steps() - 1);
        }

        @Override
        public void observeOrder(int loop) {
            trace.markOrderObserved(loop(loop));
        }
    }
}
