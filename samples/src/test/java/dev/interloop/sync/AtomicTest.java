package dev.interloop.sync;

import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.harness.Concurrently.start;
import static dev.interloop.sync.Differential.assertSameAsTheJdk;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently.Work;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.atomic.AtomicStampedReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Each way of reaching memory meets the others, and plain accesses, at the same field or element. */
class AtomicTest {
    private static final UnsafeCalls UNSAFE = UnsafeCalls.generate();

    @TestFactory
    Stream<DynamicTest> cases() {
        return Stream.of(Atomics.class, Handles.class, Unsafe.class).flatMap(Cases::of);
    }

    @Test
    void resultsAndExceptionsAreTheJdks() throws Exception {
        assertSameAsTheJdk(transcript -> {
            Handles fields = new Handles();
            AtomicIntegerArray array = new AtomicIntegerArray(2);
            List<Callable<Object>> calls = List.of(
                    () -> Handles.COUNT.getAndAdd(fields, 3),
                    () -> Handles.COUNT.compareAndExchange(fields, 3, 5),
                    () -> Handles.COUNT.getAndBitwiseXor(fields, 6),
                    () -> Handles.COUNT.getVolatile((Object) "another class"),
                    () -> Handles.ELEMENT.getAndSet(fields.slots, 1, fields.count),
                    () -> Handles.ELEMENT.get(fields.slots, 2),
                    () -> Handles.WORD.get(new byte[] {1, 2, 3, 4, 5}, 1),
                    () -> Handles.WORD.get(new byte[5], 2),
                    () -> array.accumulateAndGet(1, 7, (old, given) -> old * 2 + given),
                    () -> array.get(-1));
            transcript.shuffled(60, calls);
        });
    }

    static class Atomics {
        static final AtomicIntegerFieldUpdater<Atomics> COUNT =
                AtomicIntegerFieldUpdater.newUpdater(Atomics.class, "count");
        static final AtomicReferenceFieldUpdater<Atomics, String> OWNER =
                AtomicReferenceFieldUpdater.newUpdater(Atomics.class, String.class, "owner");
        final AtomicInteger number = new AtomicInteger();
        volatile int count;
        volatile String owner = "";

        @EventDrivenExplore
        void bug_getThenSet() throws Exception {
            Work add = () -> number.set(number.get() + 1);
            run(add, add);
            assertEquals(2, number.get());
        }

        @EventDrivenExplore
        void safe6_incrementsWhoseResultsAreUsed() throws Exception {
            Work add = () -> assertTrue(number.incrementAndGet() <= 3);
            run(add, add, add);
        }

        @EventDrivenExplore
        void safe1_incrementsWhoseResultsAreNot() throws Exception {
            Work add = () -> number.incrementAndGet();
            run(add, add, add);
            assertEquals(3, number.get());
        }

        @EventDrivenExplore
        void bug_updaterMeetsAPlainIncrement() throws Exception {
            run(() -> COUNT.incrementAndGet(this), () -> {
                int seen = count;
                count = seen + 1;
            });
            assertEquals(2, count);
        }

        @EventDrivenExplore
        void safe2_updaterElectsOneOwner() throws Exception {
            Work claim = () -> {
                if (OWNER.compareAndSet(this, "", "taken")) COUNT.incrementAndGet(this);
            };
            run(claim, claim);
            assertEquals(1, count);
        }

        @EventDrivenExplore
        void safe1_elementsOfAnAtomicArrayAreApart() throws Exception {
            AtomicIntegerArray array = new AtomicIntegerArray(2);
            run(() -> assertEquals(0, array.getAndSet(0, 1)), () -> assertEquals(0, array.getAndSet(1, 1)));
        }

        @EventDrivenExplore
        void bug_valueChangesAndChangesBack() throws Exception {
            AtomicReference<String> top = new AtomicReference<>("a");
            run(
                    () -> {
                        String seen = top.get();
                        int changes = count;
                        if (seen.equals("a") && top.compareAndSet(seen, "popped")) assertEquals(changes, count);
                    },
                    () -> {
                        if (!top.compareAndSet("a", "b")) return;
                        count = 1;
                        top.set("a");
                    });
        }

        @EventDrivenExplore
        void safe9_stampNoticesThat() throws Exception {
            AtomicStampedReference<String> top = new AtomicStampedReference<>("a", 0);
            run(
                    () -> {
                        int changes = count;
                        if (top.compareAndSet("a", "popped", 0, 1)) assertEquals(changes, count);
                    },
                    () -> {
                        if (!top.compareAndSet("a", "b", 0, 1)) return;
                        count = 1;
                        top.set("a", 2);
                    });
        }
    }

    static class Handles {
        static final VarHandle ELEMENT = MethodHandles.arrayElementVarHandle(int[].class);
        static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
        static final VarHandle WORD_OF_BUFFER =
                MethodHandles.byteBufferViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
        static final VarHandle COUNT = handleOf("count");
        static final VarHandle TOTAL = handleOf("total");
        static int total;
        final int[] slots = new int[2];
        int count;

        static VarHandle handleOf(String field) {
            try {
                return MethodHandles.lookup().unreflectVarHandle(Handles.class.getDeclaredField(field));
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException(e);
            }
        }

        @EventDrivenExplore
        void bug_fieldMeetsAPlainRead() throws Exception {
            run(() -> COUNT.setRelease(this, 1), () -> assertEquals(1, count));
        }

        @EventDrivenExplore
        void bug_elementMeetsAPlainRead() throws Exception {
            run(() -> ELEMENT.setOpaque(slots, 1, 1), () -> assertEquals(1, slots[1]));
        }

        @EventDrivenExplore
        void bug_elementAtABoxedIndex() throws Exception {
            Object index = 1;
            run(() -> ELEMENT.setVolatile(slots, index, 1), () -> assertEquals(1, slots[1]));
        }

        @EventDrivenExplore
        void bug_wordMeetsOneOfItsBytes() throws Exception {
            byte[] bytes = new byte[8];
            run(() -> WORD.set(bytes, 1, 1), () -> assertEquals(1, bytes[4]));
        }

        @EventDrivenExplore
        void safe1_butNotTheByteAfterIt() throws Exception {
            byte[] bytes = new byte[8];
            run(() -> WORD.set(bytes, 1, -1), () -> assertEquals(0, bytes[5]));
        }

        @EventDrivenExplore
        void bug_wordOfABuffer() throws Exception {
            ByteBuffer buffer = ByteBuffer.allocateDirect(8);
            run(() -> WORD_OF_BUFFER.setVolatile(buffer, 0, 1), () -> assertEquals(1, buffer.getInt(0)));
        }

        @EventDrivenExplore
        void safe2_staticFieldIsRestored() throws Exception {
            Work add = () -> assertTrue((int) TOTAL.getAndAdd(1) < 2);
            run(add, add);
            assertEquals(2, total);
        }

        @EventDrivenExplore
        void safe4_spinLock() throws Exception {
            Work add = () -> {
                while (!COUNT.weakCompareAndSet(this, 0, 1)) Thread.onSpinWait();
                slots[0]++;
                COUNT.setRelease(this, 0);
            };
            run(add, add);
            assertEquals(2, slots[0]);
        }
    }

    static class Unsafe {
        final long offset;
        final long bytesStart = UNSAFE.arrayBaseOffset(byte[].class);
        int count;

        Unsafe() throws NoSuchFieldException {
            offset = UNSAFE.objectFieldOffset(Unsafe.class.getDeclaredField("count"));
        }

        static void withMemory(java.util.function.LongFunction<Work[]> works) throws Exception {
            long address = UNSAFE.allocateMemory(16);
            UNSAFE.setMemory(address, 16, (byte) 0);
            run(works.apply(address));
            UNSAFE.freeMemory(address);
        }

        @EventDrivenExplore
        void bug_readThenOrderedWrite() throws Exception {
            Work add = () -> UNSAFE.putOrderedInt(this, offset, UNSAFE.getIntVolatile(this, offset) + 1);
            run(add, add);
            assertEquals(2, count);
        }

        @EventDrivenExplore
        void safe3_compareAndSwapInALoop() throws Exception {
            run(() -> UNSAFE.getAndAddInt(this, offset, 1), () -> {
                int seen = count;
                while (!UNSAFE.compareAndSwapInt(this, offset, seen, seen + 1)) seen = count;
            });
            assertEquals(2, count);
        }

        @EventDrivenExplore
        void bug_unalignedLongMeetsTheSecondElementThatItCovers() throws Exception {
            long[] longs = new long[2];
            long start = UNSAFE.arrayBaseOffset(long[].class);
            run(() -> UNSAFE.putLong(longs, start + 4, -1), () -> assertNotEquals(0, longs[1]));
        }

        @EventDrivenExplore
        void bug_nativeIntMeetsOneOfItsBytes() throws Exception {
            withMemory(address ->
                    new Work[] {() -> UNSAFE.putInt(address, -1), () -> assertEquals(-1, UNSAFE.getByte(address + 3))});
        }

        @EventDrivenExplore
        void safe6_nativeWritesConflictOnlyWhereTheyOverlap() throws Exception {
            withMemory(address -> new Work[] {
                () -> UNSAFE.putInt(address, 1),
                () -> UNSAFE.putInt(address + 1, 2),
                () -> UNSAFE.putInt(address + 2, 3),
                () -> UNSAFE.putInt(address + 6, 4)
            });
        }

        @EventDrivenExplore
        void bug_copyIntoNativeMemory() throws Exception {
            withMemory(address -> new Work[] {
                () -> UNSAFE.copyMemory(new byte[] {1, 2}, bytesStart, null, address, 2),
                () -> assertEquals(2, UNSAFE.getByte(address + 1))
            });
        }

        @EventDrivenExplore
        void safe1_copiesToSeparateRanges() throws Exception {
            byte[] source = {1, 2};
            byte[] target = new byte[4];
            run(
                    () -> UNSAFE.copyMemory(source, bytesStart, target, bytesStart, 2),
                    () -> UNSAFE.copyMemory(source, bytesStart, target, bytesStart + 2, 2));
            assertArrayEquals(new byte[] {1, 2, 1, 2}, target);
        }
    }
}
