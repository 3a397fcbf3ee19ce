package dev.interloop.engine.model;

import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import dev.interloop.engine.model.Code.Line;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** The state of a running program, and the meaning of its instructions. */
final class Machine {
    enum Phase {
        UNBORN,
        READY,
        RUNNING,
        ENDED
    }

    /** What a write lock takes from its lock's value; a read lock takes one. */
    private static final int WRITER = 1_000;

    final Code code;
    final Phase[] phase;
    final int[] pc;
    /** A variable's value, a semaphore's permits, or minus one for a held mutex. */
    private final int[] value;
    /** For each message: how many were posted to its loop before it. */
    private final int[] ticket;

    /** For each loop, by its object: how many messages have been posted, and how many have ended. */
    private final int[] posted;

    private final int[] served;
    /** For each timer that is set: twice its due time, and one more for a time-out. */
    private final int[] due;

    private final long[] lastWrite;
    private final ClassHash classHash;
    private final Footprint footprint;

    private int now;
    /** A hash of all that the steps have seen. */
    private long seen;

    private long step;
    private Effects effects = Effects.IGNORED;

    Machine(Code code) {
        this.code = code;
        phase = new Phase[code.tasks];
        Arrays.setAll(phase, task -> code.root[task] ? Phase.READY : Phase.UNBORN);
        pc = new int[code.tasks];
        ticket = new int[code.tasks];
        posted = new int[code.objects];
        served = new int[code.objects];
        value = new int[2 * code.objects];
        due = new int[code.root[code.clock] ? code.objects : 0];
        lastWrite = new long[code.objects];
        classHash = new ClassHash(value.length);
        footprint = new Footprint();
    }

    Machine(Machine other) {
        code = other.code;
        phase = other.phase.clone();
        pc = other.pc.clone();
        ticket = other.ticket.clone();
        value = other.value.clone();
        due = other.due.clone();
        lastWrite = other.lastWrite.clone();
        classHash = new ClassHash(other.classHash);
        footprint = other.footprint;
        posted = other.posted.clone();
        served = other.served.clone();
        now = other.now;
        seen = other.seen;
    }

    /** The task's next instruction, or null if its next step is its first, its last or a tick. */
    Line next(int task) {
        return phase[task] == Phase.RUNNING && pc[task] < code.lines[task].length ? code.lines[task][pc[task]] : null;
    }

    Op op(int task) {
        if (phase[task] == Phase.READY) return Op.BEGIN;
        Line line = next(task);
        return line != null ? line.verb().op : task == code.clock ? Op.TICK : Op.END;
    }

    boolean enabled(int task) {
        return guardsHold(task) || (isForcible(task) && task == forced());
    }

    private boolean isForcible(int task) {
        if (task == code.clock) return phase[task] == Phase.RUNNING && value[task] == 0 && timeOutIsNext();
        return next(task) != null && next(task).verb() == Verb.STALL;
    }

    /** The task that goes on against its guards because none holds, or -1. Time-outs come first. */
    private int forced() {
        if (IntStream.range(0, code.tasks).anyMatch(this::guardsHold)) return -1;
        if (isForcible(code.clock)) return code.clock;
        return IntStream.range(0, code.clock)
                .filter(this::isForcible)
                .findFirst()
                .orElse(-1);
    }

    boolean guardsHold(int task) {
        if (phase[task] == Phase.READY) return code.loop[task] < 0 || placeInQueue(task) == 0;
        if (phase[task] != Phase.RUNNING) return false;
        if (task == code.clock) return value[task] == 0 && nextDue() != 0 && !timeOutIsNext();
        Line line = next(task);
        if (line == null) return true;
        int object = line.object();
        return switch (line.verb()) {
            case LOCK, WLOCK -> value[object] == 0;
            case ILOCK -> value[object] == 0 || calledOff(line);
            case RLOCK -> value[object] > -WRITER;
            case ACQUIRE, IACQUIRE -> value[object] > 0 || calledOff(line);
            case AWAIT -> value[object] >= line.value() || calledOff(line);
            case JOIN -> phase[object] == Phase.ENDED || calledOff(line);
            case OUTLIVE -> !live(object) || calledOff(line);
            case DRAIN -> value[code.twin(object)] == 0 || calledOff(line);
            case SPIN -> Arrays.stream(line.objects()).anyMatch(each -> value[each] != line.value());
            case STEP -> anyGuardHolds(line);
            case SHARELOCK -> value[line.objects()[1]] == 0;
            case STALL -> value[object] > 0;
            default -> true;
        };
    }

    private boolean anyGuardHolds(Line line) {
        boolean guarded = false;
        for (int i = 0; i < line.uses().size(); i++) {
            Use use = line.uses().get(i);
            if (use.guard.holds(value[line.objects()[i]], use.operand)) return true;
            guarded |= use.guard != Guard.NONE;
        }
        return !guarded;
    }

    /** Whether the task's next step is a first or last one that touches nothing, and so can only enable others. */
    boolean isSilent(int task) {
        boolean endIsSeen =
                code.isTarget(Verb.JOIN, task) || code.isTarget(Verb.OUTLIVE, task) || code.isTarget(Verb.SUBMIT, task);
        return op(task) == Op.BEGIN || (op(task) == Op.END && next(task) == null && !endIsSeen);
    }

    private boolean timeOutIsNext() {
        return nextDue() % 2 == 1;
    }

    private int nextDue() {
        int next = 0;
        for (int each : due) {
            if (each != 0 && (next == 0 || each < next)) next = each;
        }
        return next;
    }

    private boolean calledOff(Line wait) {
        for (int i = 1; i < wait.objects().length; i++) {
            if (value[wait.objects()[i]] > 0) return true;
        }
        return false;
    }

    private int placeInQueue(int message) {
        return ticket[message] - served[code.loop[message]];
    }

    private boolean live(int task) {
        return phase[task] == Phase.READY || phase[task] == Phase.RUNNING;
    }

    void step(int task, Effects listener) {
        boolean hasInstruction = next(task) != null;
        begin(task, listener);
        while (hasInstruction && fusesNext(task)) {
            pc[task]++;
            executeNext(task);
        }
        footprint.flush(step, classHash, effects);
    }

    /** Tells the listener what a blocked task's step would touch. */
    void describeBlocked(int task, Effects listener) {
        Machine copy = new Machine(this);
        copy.begin(task, listener);
        footprint.flush(copy.step, copy.classHash, listener);
    }

    private boolean fusesNext(int task) {
        if (next(task) == null || next(task).verb() != Verb.FUSE || pc[task] + 1 == code.lines[task].length)
            return false;
        Line line = code.lines[task][pc[task] + 1];
        boolean guarded = line.verb().waits() || line.uses().stream().anyMatch(use -> use.guard != Guard.NONE);
        return !guarded && line.verb() != Verb.EXIT && !(line.verb().usesClock() && footprint.has(code.clock));
    }

    private void begin(int task, Effects listener) {
        effects = listener;
        Line line = next(task);
        step = Hashing.mix(task + 1, phase[task] == Phase.READY ? -1 : pc[task]);
        classHash.step(step);
        if (phase[task] == Phase.READY) {
            phase[task] = Phase.RUNNING;
        } else if (task == code.clock) {
            pc[task]++;
            tick();
        } else if (line == null) {
            end(task);
        } else if (line.verb() == Verb.EXIT) {
            pc[task]++;
            if (next(task) != null) executeNext(task);
            end(task);
        } else {
            executeNext(task);
        }
    }

    private void executeNext(int task) {
        Line line = next(task);
        pc[task] += execute(line) ? 1 : 1 + line.skip();
    }

    /** Returns whether the instruction's block is to run. */
    private boolean execute(Line line) {
        int object = line.object();
        switch (line.verb()) {
            case R, IF -> {
                return read(object) == line.value();
            }
            case CAS -> {
                if (value[object] != line.value()) return read(object) == line.value();
                see(lastWrite[object]);
                write(object, line.value() + 1);
            }
            case TRYLOCK, PROBELOCK -> {
                boolean free = see(value[object]) == 0;
                change(object, free || line.verb() == Verb.TRYLOCK ? Mode.MUTEX : Mode.READ, free ? -1 : 0);
                return free;
            }
            case ILOCK -> {
                return waitFor(line, object, Mode.MUTEX, 0, -1);
            }
            case W -> write(object, line.value());
            case DEREF -> write(line.objects()[read(object) == 0 ? 1 : 2], line.value());
            case LOCK -> waitFor(line, object, Mode.MUTEX, 0, -1);
            case UNLOCK -> change(object, Mode.MUTEX, 1);
            case RLOCK -> waitFor(line, object, Mode.UPDATE, 1 - WRITER, -1);
            case RUNLOCK, COUNTDOWN -> change(object, Mode.UPDATE, 1);
            case WLOCK -> waitFor(line, object, Mode.WRITE, 0, -WRITER);
            case WUNLOCK -> change(object, Mode.WRITE, WRITER);
            case ACQUIRE -> waitFor(line, object, Mode.WRITE, 1, -1);
            case IACQUIRE -> acquireOrClear(object, line.objects()[1]);
            case RELEASE -> change(object, Mode.WRITE, 1);
            case AWAIT -> waitFor(line, object, Mode.READ, line.value(), 0);
            case JOIN -> waitFor(line, object, Mode.READ, 1, 0);
            case OUTLIVE, DRAIN -> waitFor(line, code.twin(object), Mode.READ, 0, 0);
            case INTERRUPT, SHUTDOWN -> change(object, Mode.WRITE, 1 - value[object]);
            case CLEAR -> change(object, Mode.WRITE, (int) -see(value[object]));
            case SPIN -> spin(line);
            case POST, FORK -> Arrays.stream(line.objects()).forEach(this::spawn);
            case SUBMIT -> submit(object);
            case PEEK -> peek(object);
            case TIMER -> setTimer(object, 2 * (now + line.value()));
            case TIMEOUT -> setTimer(object, 2 * (now + line.value()) + 1);
            case CANCEL -> setTimer(object, 0);
            case FINISH -> {
                access(code.clock, Mode.READ, Guard.NONE, -1, -1);
                value[code.clock] = 1;
            }
            case STEP -> {
                for (int i = 0; i < line.uses().size(); i++)
                    use(line.objects()[i], line.uses().get(i));
            }
            case SHARELOCK -> {
                access(line.objects()[1], Mode.READ, Guard.AT_LEAST, 0, 0);
                change(object, Mode.UPDATE, -1);
            }
            case STALL -> {
                see(value[object]);
                access(object, Mode.READ, Guard.AT_LEAST, 1, 0);
            }
            case FUSE, EXIT -> {}
        }
        return true;
    }

    private void use(int object, Use use) {
        int delta = use.guard == Guard.NONE || use.guard.holds(value[object], use.operand) ? use.delta : 0;
        if (use.mode != Mode.UPDATE) see(Hashing.mix(object, value[object]));
        access(object, use.mode, use.guard, use.operand, delta);
        value[object] += delta;
    }

    private void access(int object, Mode mode, Guard guard, long operand, long delta) {
        footprint.add(object, mode, guard, operand, delta);
    }

    private long see(long what) {
        seen += Hashing.mix(step, what);
        return what;
    }

    private int read(int object) {
        access(object, Mode.READ, Guard.NONE, 0, 0);
        see(lastWrite[object] + value[object]);
        return value[object];
    }

    private void write(int object, int to) {
        access(object, Mode.WRITE, Guard.NONE, 0, code.isTarget(Verb.SPIN, object) ? to - value[object] : 0);
        lastWrite[object] = step;
        value[object] = to;
    }

    private void change(int object, Mode mode, int delta) {
        access(object, mode, Guard.NONE, 0, delta);
        value[object] += delta;
    }

    /** Returns whether the wait got what it was for. */
    private boolean waitFor(Line line, int object, Mode mode, int level, int delta) {
        boolean succeeds = see(calledOff(line) ? 0 : 1) == 1;
        access(object, mode, Guard.AT_LEAST, level, succeeds ? delta : 0);
        if (succeeds) value[object] += delta;
        for (int i = 1; i < line.objects().length; i++) access(line.objects()[i], Mode.READ, Guard.AT_LEAST, 1, 0);
        return succeeds;
    }

    private void acquireOrClear(int semaphore, int flag) {
        int taken = see(value[flag]) > 0 ? flag : semaphore;
        access(taken, Mode.WRITE, Guard.AT_LEAST, 1, -1);
        access(taken == flag ? semaphore : flag, Mode.READ, Guard.AT_LEAST, 1, 0);
        value[taken]--;
    }

    private void spin(Line line) {
        for (int object : line.objects()) {
            access(object, Mode.READ, Guard.DIFFERS, line.value(), 0);
            see(lastWrite[object] + object);
        }
    }

    private void spawn(int task) {
        phase[task] = Phase.READY;
        if (code.loop[task] >= 0) ticket[task] = posted[code.loop[task]]++;
        if (code.isTarget(Verb.OUTLIVE, task)) change(code.twin(task), Mode.WRITE, -1);
        effects.spawn(task);
    }

    private void end(int task) {
        phase[task] = Phase.ENDED;
        if (code.loop[task] >= 0) served[code.loop[task]]++;
        if (code.isTarget(Verb.JOIN, task)) change(task, Mode.WRITE, 1);
        if (code.isTarget(Verb.OUTLIVE, task)) change(code.twin(task), Mode.WRITE, 1);
        if (code.isTarget(Verb.SUBMIT, task)) change(code.twin(code.loop[task]), Mode.UPDATE, 1);
    }

    private void submit(int message) {
        if (read(code.loop[message]) != 0) return;
        change(code.twin(code.loop[message]), Mode.UPDATE, -1);
        spawn(message);
    }

    private void peek(int loop) {
        change(code.twin(loop), Mode.READ, 0);
        effects.observeOrder(loop);
        see(code.targets(Verb.SUBMIT).stream()
                .filter(message -> code.loop[message] == loop && live(message))
                .boxed()
                .sorted(Comparator.comparing(message -> ticket[message]))
                .toList()
                .hashCode());
    }

    private void setTimer(int timer, int when) {
        int operand = when != 0 ? when : due.length == 0 ? 0 : due[timer];
        int weight = operand == 0 ? 0 : operand % 2 == 0 ? 1 : -1;
        see(operand);
        change(code.twin(timer), Mode.WRITE, 0);
        access(code.clock, Mode.READ, Guard.NONE, operand, when != 0 ? weight : -weight);
        if (operand != 0) due[timer] = when;
    }

    private void tick() {
        int when = value[code.clock] == 0 ? nextDue() : 0;
        int[] timers = IntStream.range(0, due.length)
                .filter(timer -> when != 0 && due[timer] == when)
                .toArray();
        access(code.clock, Mode.WRITE, Guard.LEADING, when, timeOutIsNext() ? timers.length : -timers.length);
        now = when / 2;
        for (int timer : timers) {
            due[timer] = 0;
            if (timer < code.tasks) spawn(timer);
            else change(timer, Mode.WRITE, 1);
        }
    }

    /** The class so far, the values and the order of each queue: all that the future and the answers depend on. */
    long stateHash() {
        long hash = Hashing.mix(classHash.value() + seen, 31L * Arrays.hashCode(value) + Arrays.hashCode(due));
        for (int task = 0; task < code.tasks; task++) {
            if (code.loop[task] >= 0 && live(task)) hash += Hashing.mix(-task - 1, placeInQueue(task));
        }
        return hash;
    }

    void report(Behaviours behaviours) {
        long outcome = seen;
        for (int object = 0; object < code.objects; object++) outcome += Hashing.mix(object, lastWrite[object]);
        if (IntStream.range(0, code.clock).anyMatch(this::live)) {
            behaviours.stuck().add(classHash.value());
            behaviours.stuckOutcomes().add(Hashing.mix(outcome, Arrays.hashCode(pc)));
        } else {
            behaviours.classes().add(classHash.value());
            behaviours.outcomes().add(outcome);
        }
    }
}
