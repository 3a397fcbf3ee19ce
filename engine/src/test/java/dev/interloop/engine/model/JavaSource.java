package dev.interloop.engine.model;

import dev.interloop.engine.model.Program.Instruction;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Writes a program as Java, with each kind of variable and lock that the agent must see. */
final class JavaSource {
    private static final List<String> DECLARATIONS = List.of(
            "int %s;",
            "static int %s;",
            "volatile int %s;",
            "final int[] %s = new int[2];",
            "final AtomicInteger %s = new AtomicInteger();");
    private static final List<String> READS = List.of("%s", "%s", "%s", "%s[1]", "%s.get()");
    private static final List<String> WRITES =
            List.of("%s = %d;", "%s = %d;", "%s = %d;", "%s[1] = %d;", "%s.set(%d);");

    private final Program program;
    private final int variant;
    private final Set<String> fields = new TreeSet<>();
    private final StringBuilder methods = new StringBuilder();

    private JavaSource(Program program, int variant) {
        this.program = program;
        this.variant = variant;
    }

    /** A class that implements Runnable. The variant picks the kinds of variable and lock. */
    static String of(Program program, String className, int variant) {
        return new JavaSource(program, variant).write(className);
    }

    private String write(String className) {
        StringBuilder starts = new StringBuilder();
        Code code = new Code(program);
        for (int task = 0; task < program.tasks().size(); task++) {
            Program.Task each = program.tasks().get(task);
            fields.add("final CountDownLatch %sEnded = new CountDownLatch(1);".formatted(each.name()));
            methods.append("void %s() { Journal.did(%d);%n".formatted(each.name(), task));
            block(each.body(), task);
            methods.append("%sEnded.countDown(); Journal.did(%d); }%n".formatted(each.name(), task));
            if (code.root[task]) starts.append("new Thread(this::%s).start();".formatted(each.name()));
        }
        return """
                import dev.interloop.engine.model.Journal;
                import java.util.concurrent.*;
                import java.util.concurrent.atomic.*;
                import java.util.concurrent.locks.*;
                public class %s implements Runnable {
                %s
                public void run() { %s }
                static void await(CountDownLatch latch) {
                    try { latch.await(); } catch (InterruptedException e) { throw new IllegalStateException(e); }
                }
                %s
                }
                """.formatted(className, String.join("\n", fields), starts, methods);
    }

    private void block(List<Instruction> block, int task) {
        for (Instruction each : block) {
            String name = each.object();
            int kind = Math.floorMod(name.hashCode() + variant, DECLARATIONS.size());
            if (List.of("r", "w", "if").contains(each.verb()))
                fields.add(DECLARATIONS.get(kind).formatted(name));
            String read = "Journal.saw(" + task + ", " + READS.get(kind).formatted(name) + ")";
            switch (each.verb()) {
                case "r" -> methods.append(read).append(";\n");
                case "if" -> {
                    methods.append("if (%s == %d) {%n".formatted(read, each.value()));
                    block(each.block(), task);
                    methods.append("}\n");
                }
                case "w" -> did(WRITES.get(kind).formatted(name, each.value()), task);
                default -> did(statement(each.verb(), name), task);
            }
        }
    }

    private void did(String statement, int task) {
        methods.append("%s Journal.did(%d);%n".formatted(statement, task));
    }

    private String statement(String verb, String name) {
        boolean monitor = variant % 2 == 0 && program.tasks().stream().allMatch(task -> nests(task.body()));
        switch (verb) {
            case "lock", "unlock" -> fields.add("final ReentrantLock %s = new ReentrantLock();".formatted(name));
            case "acquire", "release" -> fields.add("final Semaphore %s = new Semaphore(0);".formatted(name));
            case "post" ->
                fields.add("final Executor %s = Executors.newSingleThreadExecutor();".formatted(loopOf(name)));
            default -> {}
        }
        return switch (verb) {
            case "lock" -> monitor ? "synchronized (" + name + ") {" : name + ".lock();";
            case "unlock" -> monitor ? "}" : name + ".unlock();";
            case "acquire" -> name + ".acquireUninterruptibly();";
            case "release" -> name + ".release();";
            case "post" -> loopOf(name) + ".execute(this::" + name + ");";
            case "fork" -> "new Thread(this::" + name + ").start();";
            case "join" -> "await(" + name + "Ended);";
            default -> throw new IllegalArgumentException(verb);
        };
    }

    private String loopOf(String handler) {
        return program.tasks().stream()
                        .filter(task -> task.name().equals(handler))
                        .findFirst()
                        .orElseThrow()
                        .loop() + "Loop";
    }

    /** Whether the block's locks could be synchronized blocks. */
    private static boolean nests(List<Instruction> block) {
        Deque<String> held = new ArrayDeque<>();
        for (Instruction each : block) {
            if (each.verb().equals("lock")) held.push(each.object());
            if (each.verb().equals("unlock") && !each.object().equals(held.poll())) return false;
            if (!nests(each.block())) return false;
        }
        return held.isEmpty();
    }
}
