package dev.interloop.engine.model;

import dev.interloop.agent.trace.Hashing;
import dev.interloop.engine.model.Program.Instruction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Makes small random programs. Each uses only a few of the allowed features, so that those meet often. */
public final class Generator {
    /** What a program may use besides threads, handlers, posts, reads and writes. */
    public enum Feature {
        BRANCHES,
        MUTEXES,
        FORKS,
        SEMAPHORES,
        JOINS,
        LATCHES,
        INTERRUPTS,
        TRY_LOCKS,
        READ_WRITE_LOCKS,
        TIMERS,
        TIME_OUTS,
        SPINS,
        MULTI_POSTS,
        EXECUTORS,
        CHANGING_FOOTPRINTS,
        /** Additions to variables and releases of semaphores that commute. */
        UPDATES,
        /** Steps with any mix of accesses and guards. */
        COMPOUND_STEPS,
        /** Read-write locks made of two mutexes, the first of which keeps new readers out. */
        GATED_LOCKS,
        /** Waits of threads and handlers that are forced to end. */
        STALLS,
        /** Any instructions run together as one step, or as a part of a task's last. */
        FUSED_STEPS;

        /** The paper's model, in which a handler waits for nothing but a mutex. */
        public static final Set<Feature> PAPER = Set.of(BRANCHES, MUTEXES, FORKS);
        /** The language of {@code models.txt}. */
        public static final Set<Feature> CATALOGUE = Set.of(BRANCHES, MUTEXES, FORKS, SEMAPHORES, JOINS);

        public static final Set<Feature> ALL = Set.of(values());
    }

    private final SplittableRandom random;
    private final List<Feature> features;
    private final List<Program.Task> tasks = new ArrayList<>();
    /** For each task: its body and the blocks inside it. */
    private final List<List<List<Instruction>>> blocks = new ArrayList<>();

    private final int variables;
    private final int loops;
    private int alarms;

    private Generator(long seed, Set<Feature> allowed) {
        random = new SplittableRandom(Hashing.mix(seed, 0));
        double share = Math.min(0.6, (1.5 + random.nextInt(4)) / Math.max(1, allowed.size()));
        features = Stream.of(Feature.values())
                .filter(feature -> allowed.contains(feature) && random.nextDouble() < share)
                .toList();
        variables = 1 + random.nextInt(3);
        loops = 1 + random.nextInt(3);
    }

    /** The same seed and features always give the same program. */
    public static Program program(long seed, Set<Feature> allowed) {
        return new Program("random-" + seed, Map.of(), new Generator(seed, allowed).tasks());
    }

    private List<Program.Task> tasks() {
        int threads = 2 + random.nextInt(2);
        int children = random.nextInt(6);
        for (int i = 0; i < threads; i++) addTask("t" + i, null);
        for (int i = 0; i < children; i++) {
            if (has(Feature.FORKS) && random.nextInt(4) == 0) addTask("u" + i, null);
            else addTask("e" + i, any("q", loops));
        }
        for (int count = 3 + random.nextInt(6); count > 0; count--) {
            if (features.isEmpty() || random.nextInt(3) == 0) insert(anyTask(), access());
            else use(features.get(random.nextInt(features.size())));
        }
        for (int child = threads; child < tasks.size(); child++) child += spawn(child, threads);
        if (sometimes(Feature.TIMERS) || sometimes(Feature.TIME_OUTS)) insert(0, line("finish", "test"));
        for (int task = 0; has(Feature.FUSED_STEPS) && task < tasks.size(); task++) fuseSteps(task);
        return tasks;
    }

    private void addTask(String name, String loop) {
        List<Instruction> body = new ArrayList<>();
        tasks.add(new Program.Task(name, loop, body));
        blocks.add(new ArrayList<>(List.of(body)));
    }

    /** Lets an earlier task start this one, and returns how many more it starts in the same step. */
    private int spawn(int child, int threads) {
        int parent = random.nextInt(random.nextBoolean() ? threads : child);
        String name = tasks.get(child).name();
        boolean nextIsMessage = child + 1 < tasks.size() && tasks.get(child + 1).loop() != null;
        if (tasks.get(child).loop() == null) {
            insert(parent, line("fork", name));
        } else if (sometimes(Feature.MULTI_POSTS) && nextIsMessage) {
            insert(parent, line("post", name + "," + tasks.get(child + 1).name()));
            return 1;
        } else if (sometimes(Feature.TIMERS)) {
            insert(parent, line(sometimes(Feature.TIME_OUTS) ? "timeout" : "timer", name, 1 + random.nextInt(2)));
            if (random.nextInt(3) == 0) insert(anyTask(), line("cancel", name));
        } else {
            insert(parent, line(has(Feature.EXECUTORS) ? "submit" : "post", name));
        }
        return 0;
    }

    private void use(Feature feature) {
        int task = anyTask();
        switch (feature) {
            case BRANCHES -> insertBlock(task, "if", variable(), random.nextInt(2), access());
            case MUTEXES -> insertSection(task, "", any("m", 2));
            case READ_WRITE_LOCKS -> insertSection(task, random.nextBoolean() ? "r" : "w", "k");
            case TRY_LOCKS -> tryLock(task, sometimes(Feature.CHANGING_FOOTPRINTS) ? "probelock" : "trylock", "");
            case SEMAPHORES -> {
                String semaphore = any("s", 2);
                if (random.nextInt(4) > 0) insert(anyTask(), line("release", semaphore));
                if (random.nextInt(4) > 0) insertWait(task, "acquire", semaphore, 0);
            }
            case JOINS -> join(task);
            case LATCHES -> {
                insert(anyTask(), line("countdown", "l"));
                if (random.nextBoolean()) insertWait(task, "await", "l", 1 + random.nextInt(2));
                else if (random.nextInt(4) == 0) insert(task, line("r", "l"));
            }
            case INTERRUPTS -> interrupt(task);
            case TIMERS, TIME_OUTS -> {
                if (random.nextBoolean()) insertWait(task, "acquire", "s0", 0);
                else if (random.nextBoolean()) insert(task, line("release", "s0"));
                else sleep(task, feature == Feature.TIMERS ? "timer" : "timeout");
            }
            case SPINS -> {
                insert(task, line("spin", random.nextInt(3) == 0 ? "x0,x1" : variable(), random.nextInt(4) / 3));
                insert(anyTask(), line("w", variable(), random.nextInt(3)));
            }
            case EXECUTORS -> {
                String verb = List.of("shutdown", "drain", "peek").get(random.nextInt(3));
                if (verb.equals("drain")) insertWait(task, verb, any("q", loops), 0);
                else insert(task, line(verb, any("q", loops)));
            }
            case CHANGING_FOOTPRINTS -> {
                if (random.nextBoolean()) insertBlock(task, "cas", variable(), random.nextInt(2), access());
                else insert(task, line("deref", random.nextBoolean() ? "x0,x1,x2" : "x1,x2,x0", random.nextInt(2)));
            }
            case UPDATES -> insert(task, line("countdown", sometimes(Feature.SEMAPHORES) ? "s0" : variable()));
            case COMPOUND_STEPS -> {
                compoundStep(task);
                compoundStep(anyTask());
            }
            case GATED_LOCKS -> gatedSection(task);
            case STALLS -> {
                insert(task, line("stall", "s0"));
                if (random.nextBoolean()) insert(anyTask(), line("release", "s0"));
            }
            case FORKS, MULTI_POSTS, FUSED_STEPS -> insert(task, access());
        }
    }

    private void gatedSection(int task) {
        if (random.nextBoolean()) {
            insert(task, line("sharelock", "n,g"), access(), line("runlock", "n"));
        } else {
            Instruction fuse = line("fuse", "next");
            insert(task, line("lock", "g"), line("lock", "n"), line("unlock", "g"), fuse, line("unlock", "n"));
        }
    }

    private void fuseSteps(int task) {
        for (List<Instruction> block : blocks.get(task)) {
            for (int at = block.size() - 1; at >= 0; at--) {
                if (random.nextInt(3) == 0) block.add(at, line("fuse", "next"));
            }
        }
        List<Instruction> body = tasks.get(task).body();
        Verb last =
                body.isEmpty() ? Verb.STEP : Verb.of(body.get(body.size() - 1).verb());
        boolean simple = last != Verb.STEP && !last.waits() && !last.hasBlock;
        if (simple && random.nextInt(3) == 0) body.add(body.size() - 1, line("exit", "next"));
    }

    private void compoundStep(int task) {
        List<String> uses = new ArrayList<>();
        int objects = 1 + random.nextInt((1 << variables) - 1);
        for (int i = 0; i < variables; i++) {
            if ((objects >> i & 1) != 0) uses.add(Use.values()[random.nextInt(Use.values().length)].on("c" + i));
        }
        insert(task, line("step", String.join(",", uses)));
    }

    private void join(int task) {
        Program.Task target = tasks.get(anyTask());
        if (target == tasks.get(task)) return;
        boolean forked = target.name().startsWith("u");
        insertWait(task, forked && has(Feature.INTERRUPTS) ? "outlive" : "join", target.name(), 0);
    }

    private void interrupt(int task) {
        insert(anyTask(), line("interrupt", "f"));
        switch (random.nextInt(4)) {
            case 0 -> insert(task, line("clear", "f"));
            case 1 -> tryLock(task, "ilock", ",f");
            default -> {
                insert(task, line(has(Feature.CHANGING_FOOTPRINTS) ? "iacquire" : "acquire", "s0,f"));
                if (random.nextBoolean()) insert(anyTask(), line("release", "s0"));
            }
        }
    }

    private void tryLock(int task, String verb, String flags) {
        insertBlock(task, verb, "m0" + flags, 0, access(), line("unlock", "m0"));
        if (random.nextBoolean()) insertSection(anyTask(), "", "m0");
    }

    private void sleep(int task, String verb) {
        String alarm = "a" + alarms++;
        insert(task, line(verb, alarm, 1 + random.nextInt(2)), line("await", alarm, 1));
    }

    private void insertWait(int task, String verb, String object, int value) {
        if (sometimes(Feature.TIME_OUTS) || (sometimes(Feature.TIMERS) && random.nextBoolean())) {
            String alarm = "a" + alarms++;
            insert(
                    task,
                    line(has(Feature.TIME_OUTS) ? "timeout" : "timer", alarm, 1 + random.nextInt(2)),
                    line(verb, object + "," + alarm, value),
                    line("cancel", alarm));
        } else {
            insert(task, line(verb, sometimes(Feature.INTERRUPTS) ? object + ",f" : object, value));
        }
    }

    /** Later instructions can land between the two ends, so sections come to nest and to overlap. */
    private void insertSection(int task, String kind, String lock) {
        Instruction take = line(kind + "lock", lock);
        Instruction give = line(kind + "unlock", lock);
        if (random.nextBoolean()) insert(task, take, access(), give);
        else insert(task, take, give);
    }

    private void insertBlock(int task, String verb, String object, int value, Instruction... content) {
        List<Instruction> block = new ArrayList<>(List.of(content));
        insert(task, new Instruction(verb, object, value, block));
        blocks.get(task).add(block);
    }

    /** Inserts anywhere but where the task would take a lock that it holds. */
    private void insert(int task, Instruction... lines) {
        while (true) {
            List<Instruction> block =
                    blocks.get(task).get(random.nextInt(blocks.get(task).size()));
            int at = random.nextInt(block.size() + 1);
            block.addAll(at, List.of(lines));
            if (Locks.areBalanced(tasks.get(task).body())) return;
            block.subList(at, at + lines.length).clear();
        }
    }

    private Instruction access() {
        return random.nextBoolean() ? line("r", variable()) : line("w", variable(), 1 + random.nextInt(4) / 3);
    }

    private static Instruction line(String verb, String object) {
        return line(verb, object, 0);
    }

    private static Instruction line(String verb, String object, int value) {
        return new Instruction(verb, object, value, List.of());
    }

    private boolean has(Feature feature) {
        return features.contains(feature);
    }

    private boolean sometimes(Feature feature) {
        return has(feature) && random.nextBoolean();
    }

    private int anyTask() {
        return random.nextInt(tasks.size());
    }

    private String variable() {
        return any("x", variables);
    }

    private String any(String prefix, int count) {
        return prefix + random.nextInt(count);
    }
}
