package dev.interloop.agent.model;

import dev.interloop.agent.bridge.Bridge;
import dev.interloop.agent.bridge.Constant;
import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.security.SecureRandom;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Makes every random number a function of the seed and of the task that asks for it. */
public final class Randomness {
    private static final long SEED = Internals.offset(Thread.class, "threadLocalRandomSeed");
    private static final long PROBE = Internals.offset(Thread.class, "threadLocalRandomProbe");

    private static final Aspect DRAWS = new Aspect("(random numbers)");
    private static final Aspect SEEDED = new Aspect("(seed)");

    private Randomness() {}

    /** The real method writes a shared counter, so all tasks that make a generator would conflict. */
    @Intercept("java/util/Random.seedUniquifier")
    public static Object newSeed(Task task) {
        return task.nextRandom();
    }

    @Constant("java/util/SplittableRandom.defaultGen")
    public static AtomicLong splittableSeeds(Task task, AtomicLong real) {
        return new AtomicLong(task.nextRandom());
    }

    @Intercept("java/util/concurrent/ThreadLocalRandom.localInit")
    public static @Nullable Object seedThread(Task task) {
        Thread thread = task.thread().thread;
        long bits = Hashing.mix(task.execution.settings.seed(), System.identityHashCode(thread));
        write(task, task.heap.cell(thread, SEED, ValueType.LONG));
        Internals.JVM.putLong(thread, SEED, bits);
        write(task, task.heap.cell(thread, PROBE, ValueType.INT));
        Internals.JVM.putInt(thread, PROBE, (int) bits | 1);
        return null;
    }

    @Intercept("java/util/concurrent/ThreadLocalRandom.nextSecondarySeed")
    public static Object secondarySeed(Task task) {
        return (int) task.nextRandom() | 1;
    }

    private static void write(Task task, Location cell) {
        task.access(cell, Mode.WRITE).step(Op.WRITE);
        task.heap.save(cell);
        task.change(cell, 1);
    }

    /** Drawing is a step, on what only this task uses, so that a loop that draws is not taken for a busy-wait. */
    private static long draw(Task task) {
        Location draws = task.heap.of(task, DRAWS);
        task.access(draws, Mode.WRITE).step(Op.CALL);
        task.change(draws, 1);
        return task.nextRandom();
    }

    @Intercept({"java/lang/Math.random", "java/lang/StrictMath.random"})
    public static Object fraction(Task task) {
        return (draw(task) >>> 11) * 0x1.0p-53;
    }

    @Intercept("java/util/UUID.randomUUID")
    public static Object uuid(Task task) {
        long version4 = (draw(task) & ~0xF000L) | 0x4000L;
        return new UUID(version4, (task.nextRandom() >>> 2) | Long.MIN_VALUE);
    }

    /** This algorithm gives the same bytes for the same seed, and programs derive keys from that. */
    @Intercept("java/security/SecureRandom.setSeed")
    public static void seeded(Task task, SecureRandom generator) {
        if ("SHA1PRNG".equals(generator.getAlgorithm())) task.heap.of(generator, SEEDED).state = generator;
    }

    @Intercept("java/security/SecureRandom.nextBytes([B)V")
    public static @Nullable Object secureBytes(Task task, Object generator, byte[] bytes) {
        if (task.heap.of(generator, SEEDED).state != null) return Bridge.PROCEED;
        new SplittableRandom(draw(task)).nextBytes(bytes);
        return null;
    }

    @Intercept("java/util/Collections.shuffle(Ljava/util/List;)V")
    public static @Nullable Object shuffle(Task task, List<?> list) {
        long seed = draw(task);
        task.run(() -> Collections.shuffle(list, new Random(seed)));
        return null;
    }

    /** The order in which {@code Set.of} and {@code Map.of} iterate differs from one JVM to the next. */
    @Constant("java/util/ImmutableCollections.SALT32L")
    public static long iterationSalt(Task task, long real) {
        return Hashing.mix(task.execution.settings.seed(), 1) & 0xFFFF_FFFFL;
    }

    @Constant("java/util/ImmutableCollections.REVERSE")
    public static boolean iteratesBackwards(Task task, boolean real) {
        return (iterationSalt(task, 0) & 1) == 0;
    }

    @Constant("java/util/concurrent/Executors$DefaultThreadFactory.poolNumber")
    public static AtomicInteger poolNumbers(Task task, AtomicInteger real) {
        return new AtomicInteger(task.nextPoolSerial() + 1);
    }

    @Constant("java/util/Timer.nextSerialNumber")
    public static AtomicInteger timerNumbers(Task task, AtomicInteger real) {
        return new AtomicInteger(task.nextPoolSerial());
    }
}
