package dev.interloop.sync;

import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.harness.Concurrently.start;
import static dev.interloop.sync.Differential.assertSameAsTheJdk;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently.Work;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.security.MessageDigest;
import java.util.Formatter;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** JDK objects whose classes have no hooks, however the program reaches them. */
class OpaqueObjectTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Stream.of(Builders.class, Buffers.class, Others.class).flatMap(Cases::of);
    }

    @Test
    void methodReferencesKeepTheirMeaning() throws Exception {
        assertSameAsTheJdk(transcript -> {
            Supplier<StringBuilder> make = StringBuilder::new;
            StringBuilder text = make.get();
            java.util.stream.LongStream.of(1, 2).forEach(text::append);
            Function<StringBuilder, Integer> length = StringBuilder::length;
            Function<char[], String> join = String::new;
            Function<Object, String> print = Object::toString;
            CharSequence ofTheProgram = new Reversed(text);
            transcript.call(text::toString);
            transcript.call(ofTheProgram::length);
            transcript.call(() -> length.apply(text) + join.apply(new char[] {'a', 'b'}));
            transcript.call(ByteBuffer.allocate(0)::get);
            transcript.call(() -> print.apply(7));
        });
    }

    record Reversed(CharSequence text) implements CharSequence {
        @Override
        public int length() {
            return text.length();
        }

        @Override
        public char charAt(int index) {
            return text.charAt(length() - 1 - index);
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return new Reversed(text.subSequence(length() - end, length() - start));
        }
    }

    static class Builders {
        static final StringBuilder OLDER = new StringBuilder("old");
        final StringBuilder text = new StringBuilder();
        String name = "b";

        /** Fails only if the second piece of work comes first, which the first execution does not try. */
        void expectInOrder(Work appendsB) throws Exception {
            run(() -> text.append("a"), appendsB);
            assertEquals("ab", text.toString());
        }

        void expectAppended(Callable<Object> reads) throws Exception {
            run(() -> text.append("7"), () -> assertEquals("7", reads.call()));
        }

        @EventDrivenExplore
        void bug_calledDirectly() throws Exception {
            expectInOrder(() -> text.append("b"));
        }

        @EventDrivenExplore
        void safe2_underALock() throws Exception {
            Work append = () -> {
                synchronized (text) {
                    text.append(text.length());
                }
            };
            run(append, append);
            assertEquals("01", text.toString());
        }

        @EventDrivenExplore
        void safe1_eachThreadHasItsOwn() throws Exception {
            Supplier<StringBuilder> make = StringBuilder::new;
            Work append = () -> assertEquals("a", make.get().append("a").toString());
            run(append, append, append);
        }

        @EventDrivenExplore
        void safe1_readersCommute() throws Exception {
            text.append("ab");
            Work read = () -> assertEquals("ab", text.substring(0, text.length()));
            run(read, read, read);
        }

        @EventDrivenExplore
        void safe2_spinEndsOnAnAppend() {
            StringBuffer buffer = new StringBuffer();
            start(() -> buffer.append("go"));
            while (buffer.length() == 0) Thread.onSpinWait();
        }

        @EventDrivenExplore
        void bug_throughABoundReference() throws Exception {
            expectInOrder(() -> List.of("b").forEach(text::append));
        }

        @EventDrivenExplore
        void bug_throughAnUnboundReference() throws Exception {
            BiConsumer<StringBuilder, String> append = StringBuilder::append;
            expectInOrder(() -> append.accept(text, "b"));
        }

        @EventDrivenExplore
        void bug_throughReflection() throws Exception {
            Method append = StringBuilder.class.getMethod("append", String.class);
            expectInOrder(() -> append.invoke(text, "b"));
        }

        @EventDrivenExplore
        void bug_throughABoundHandle() throws Exception {
            MethodType type = MethodType.methodType(StringBuilder.class, String.class);
            MethodHandle append = MethodHandles.lookup().bind(text, "append", type);
            expectInOrder(() -> {
                try {
                    append.invoke("b");
                } catch (Throwable e) {
                    throw new IllegalStateException(e);
                }
            });
        }

        @EventDrivenExplore
        void bug_asAnAppendable() throws Exception {
            Appendable target = text;
            expectInOrder(() -> target.append("b"));
        }

        @EventDrivenExplore
        void bug_behindAFormatter() throws Exception {
            Formatter formatter = new Formatter(text);
            expectInOrder(() -> formatter.format("%s", "b"));
        }

        @EventDrivenExplore
        void bug_givenToADateFormatter() throws Exception {
            java.time.format.DateTimeFormatter format = java.time.format.DateTimeFormatter.ofPattern("'b'");
            expectInOrder(() -> format.formatTo(java.time.Instant.EPOCH, text));
        }

        @EventDrivenExplore
        void bug_readByFormat() throws Exception {
            expectAppended(() -> String.format("%s", text));
        }

        @EventDrivenExplore
        void bug_readByConcatenation() throws Exception {
            expectAppended(() -> name.substring(1) + text);
        }

        @EventDrivenExplore
        void bug_readByAPattern() throws Exception {
            expectAppended(() -> Pattern.matches("7", text) ? "7" : "");
        }

        @EventDrivenExplore
        void bug_readByAConstructorReference() throws Exception {
            Function<StringBuilder, String> copy = String::new;
            expectAppended(() -> copy.apply(text));
        }

        @EventDrivenExplore
        void bug_appendedAfterItsToStringHasTakenSteps() throws Exception {
            Object named = new Object() {
                @Override
                public String toString() {
                    return name;
                }
            };
            run(() -> text.append(named), () -> {
                if (text.length() == 0) name = "late";
                text.append("!");
            });
            assertNotEquals("!late", text.toString());
        }

        @EventDrivenExplore
        void safe2_olderBuilderIsRestored() throws Exception {
            Consumer<String> append = OLDER::append;
            run(() -> append.accept("a".repeat(50)), () -> append.accept("b"));
            assertEquals(54, OLDER.length());
        }

        @EventDrivenExplore
        void bug_stringBufferIsCheckedThenAppendedTo() throws Exception {
            StringBuffer buffer = new StringBuffer();
            Work once = () -> {
                if (buffer.length() == 0) buffer.append("header");
            };
            run(once, once);
            assertEquals("header", buffer.toString());
        }
    }

    static class Buffers {
        static final byte[] OLDER_BYTES = new byte[5_000];
        static final ByteBuffer OLDER = ByteBuffer.wrap(OLDER_BYTES);

        static void expectWritten(Work writes, IntSupplier reads) throws Exception {
            run(writes, () -> assertNotEquals(0, reads.getAsInt()));
        }

        @EventDrivenExplore
        void bug_positionIsShared() throws Exception {
            ByteBuffer buffer = ByteBuffer.allocate(8);
            Work frame = () -> buffer.put((byte) 1).put((byte) 2);
            run(frame, frame);
            assertEquals(0x01020102, buffer.getInt(0));
        }

        @EventDrivenExplore
        void safe2_wholeFramesAtOnce() throws Exception {
            ByteBuffer buffer = ByteBuffer.allocate(8);
            Work frame = () -> buffer.put(new byte[] {1, 2});
            run(frame, frame);
            assertEquals(0x01020102, buffer.getInt(0));
        }

        @EventDrivenExplore
        void bug_writtenAsABufferAndReadAsAnArray() throws Exception {
            byte[] bytes = new byte[4];
            expectWritten(() -> ByteBuffer.wrap(bytes).put(0, (byte) 1), () -> bytes[0]);
        }

        @EventDrivenExplore
        void bug_writtenAsAnArrayAndReadAsABuffer() throws Exception {
            ByteBuffer buffer = ByteBuffer.allocate(4);
            byte[] bytes = buffer.array();
            expectWritten(() -> bytes[0] = 1, buffer.asReadOnlyBuffer()::get);
        }

        @EventDrivenExplore
        void bug_readThroughAViewOfAnotherType() throws Exception {
            ByteBuffer buffer = ByteBuffer.allocate(4);
            IntBuffer view = buffer.asIntBuffer();
            expectWritten(() -> buffer.putInt(1), view::get);
        }

        @EventDrivenExplore
        void bug_slicesOfADirectBuffer() throws Exception {
            ByteBuffer buffer = ByteBuffer.allocateDirect(16);
            ByteBuffer slice = buffer.slice(8, 8);
            expectWritten(() -> buffer.putInt(8, 1), slice::getInt);
        }

        @EventDrivenExplore
        void bug_readAtAnIndexAndWrittenAsAnArray() throws Exception {
            byte[] bytes = new byte[4];
            expectWritten(
                    () -> bytes[3] = 1, () -> ByteBuffer.wrap(bytes).duplicate().getInt(0));
        }

        @EventDrivenExplore
        void safe1_readsAtAnIndexCommute() throws Exception {
            ByteBuffer buffer = ByteBuffer.allocate(4).putInt(7);
            Work read = () -> assertEquals(7, buffer.get(buffer.position() - 1));
            run(read, read, read);
        }

        @EventDrivenExplore
        void safe1_separateBuffers() throws Exception {
            Work heap = () -> assertEquals(1, ByteBuffer.allocate(4).putInt(1).getInt(0));
            Work direct =
                    () -> assertEquals(1, ByteBuffer.allocateDirect(4).putInt(1).getInt(0));
            run(heap, heap, direct, direct);
        }

        @EventDrivenExplore
        void safe2_olderBufferAndItsArrayAreRestored() throws Exception {
            assertEquals(0, OLDER.position() + OLDER_BYTES[0] + OLDER_BYTES[4_999]);
            OLDER_BYTES[4_999] = 1;
            run(() -> OLDER.put((byte) 1), () -> OLDER.put((byte) 2));
        }
    }

    static class Others {
        static final class Checksum extends CRC32 {}

        @EventDrivenExplore
        void bug_weakReferenceIsReadThroughAMethodReference() throws Exception {
            WeakReference<Object> reference = new WeakReference<>(this);
            Supplier<Object> referent = reference::get;
            run(() -> assertNotNull(referent.get()), reference::clear);
        }

        @EventDrivenExplore
        void bug_sharedMatcher() throws Exception {
            Matcher matcher = Pattern.compile("\\d").matcher("");
            run(() -> assertTrue(matcher.reset("1").matches()), () -> matcher.reset("a"));
        }

        @EventDrivenExplore
        void safe1_sharedPattern() throws Exception {
            Pattern digit = Pattern.compile("\\d");
            run(
                    () -> assertTrue(digit.matcher("1").matches()),
                    () -> assertFalse(digit.matcher("a").matches()));
        }

        @EventDrivenExplore
        void bug_sharedDigest() throws Exception {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            byte[] expected = digest.digest(new byte[] {1});
            Work hash = () -> {
                digest.update((byte) 1);
                assertArrayEquals(expected, digest.digest());
            };
            run(hash, hash);
        }

        @EventDrivenExplore
        void bug_methodInheritedByAClassOfTheProgram() throws Exception {
            Checksum checksum = new Checksum();
            run(() -> checksum.update(1), () -> assertNotEquals(0, checksum.getValue()));
        }
    }
}
