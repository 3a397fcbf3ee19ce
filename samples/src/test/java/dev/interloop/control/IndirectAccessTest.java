package dev.interloop.control;

import static dev.interloop.harness.Concurrently.run;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently.Work;
import dev.interloop.harness.Says;
import java.awt.Point;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Shared state that JDK code without hooks reads, writes or makes on the program's behalf. */
class IndirectAccessTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    static class Pair implements Serializable {
        private static final long serialVersionUID = 1;
        static int total;
        int left;
        int right;
    }

    static final class Node {
        final int value;
        volatile Node next;

        Node(Node previous, int value) {
            if (previous != null) previous.next = this;
            this.value = value;
        }
    }

    static class Fixture {
        private static final Exception SHARED = new Exception();
        private static final Object TARGET = new Object();
        private static final WeakReference<Object> KEPT = new WeakReference<>(TARGET);

        final Pair pair = new Pair();
        volatile int last;

        private void race() throws InterruptedException {
            run(() -> last = 1, () -> last = 2);
        }

        private static Work increment(MethodHandle getter, MethodHandle setter) {
            return () -> {
                try {
                    setter.invoke((int) getter.invoke() + 1);
                } catch (Throwable e) {
                    throw new IllegalStateException(e);
                }
            };
        }

        @EventDrivenExplore
        void bug_lostUpdateThroughMethodHandles() throws Exception {
            MethodHandles.Lookup lookup = MethodHandles.lookup();
            Work work = increment(
                    lookup.findGetter(Pair.class, "left", int.class).bindTo(pair),
                    lookup.findSetter(Pair.class, "left", int.class).bindTo(pair));
            run(work, work);
            assertEquals(2, pair.left);
        }

        @EventDrivenExplore
        @Says("but was: <1>")
        void bug_lostUpdateOfAStaticThroughMethodHandles() throws Exception {
            MethodHandles.Lookup lookup = MethodHandles.lookup();
            Work work = increment(
                    lookup.findStaticGetter(Pair.class, "total", int.class),
                    lookup.findStaticSetter(Pair.class, "total", int.class));
            run(work, work);
            assertEquals(2, Pair.total);
        }

        @EventDrivenExplore
        void bug_serialisingAnObjectThatChanges() throws Exception {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
                run(() -> pair.left = pair.right = 1, () -> out.writeObject(pair));
            }
            Pair copy = (Pair) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
            assertEquals(copy.left, copy.right);
        }

        @EventDrivenExplore
        void bug_publicFieldOfAJdkObject() throws Exception {
            Point point = new Point();
            run(() -> point.translate(1, 0), () -> assertEquals(1, point.x));
        }

        @EventDrivenExplore
        void safe2_aModelledObjectIsAlsoAMonitor() throws Exception {
            CountDownLatch latch = new CountDownLatch(2);
            StringBuilder text = new StringBuilder();
            Work work = () -> {
                synchronized (latch) {
                    synchronized (text) {
                        latch.countDown();
                        text.append(latch.getCount());
                    }
                }
            };
            run(work, work);
            assertEquals("10", text.toString());
        }

        @EventDrivenExplore
        void bug_aConstructorLinksItsObjectBeforeItsFinalFieldIsSet() throws Exception {
            Node head = new Node(null, 0);
            run(() -> new Node(head, 7), () -> {
                if (head.next != null) assertEquals(7, head.next.value);
            });
        }

        @EventDrivenExplore
        void bug_causeIsReadTooSoon() throws Exception {
            Exception failure = new Exception();
            run(() -> failure.initCause(new Error()), () -> assertNotNull(failure.getCause()));
        }

        @EventDrivenExplore
        void bug_suppressedIsReadTooSoon() throws Exception {
            Exception failure = new Exception();
            run(() -> failure.addSuppressed(new Error()), () -> assertEquals(1, failure.getSuppressed().length));
        }

        @EventDrivenExplore
        void safe2_anOldThrowableIsPutBack() throws Exception {
            assertNull(SHARED.getCause());
            assertEquals(0, SHARED.getSuppressed().length);
            SHARED.initCause(new Error()).addSuppressed(new Error());
            race();
        }

        @EventDrivenExplore
        void bug_referenceIsClearedBetweenTwoReads() throws Exception {
            SoftReference<Pair> reference = new SoftReference<>(pair) {};
            run(reference::clear, () -> {
                if (reference.get() != null) assertNotNull(reference.get());
            });
        }

        @EventDrivenExplore
        void safe_anEnqueuedReferenceWakesItsReader() throws Exception {
            ReferenceQueue<Pair> queue = new ReferenceQueue<>();
            WeakReference<Pair> reference = new WeakReference<>(pair, queue);
            run(reference::enqueue, reference::enqueue, () -> assertEquals(reference, queue.remove()));
            assertNull(queue.remove(1));
        }

        @EventDrivenExplore
        void bug_referenceQueueIsPolledTooSoon() throws Exception {
            ReferenceQueue<Pair> queue = new ReferenceQueue<>();
            run(new WeakReference<>(pair, queue)::enqueue, () -> assertNotNull(queue.poll()));
        }

        @EventDrivenExplore
        void safe2_temporaryFilesHaveTheSameNamesInEachExecution() throws Exception {
            Path directory = Files.createTempDirectory("names");
            File file = File.createTempFile("names", null, directory.toFile());
            Set<String> names = new HashSet<>();
            for (int i = 0; i < 30; i++) names.add(i + file.getPath() + i);
            Files.delete(file.toPath());
            Files.delete(directory);
            race();
        }

        @EventDrivenExplore
        void safe2_anOldReferenceIsPutBack() throws Exception {
            assertNotNull(KEPT.get());
            KEPT.clear();
            race();
        }

        @EventDrivenExplore
        void safe2_objectsThatTheJdkMakesHashAlikeInEachExecution() throws Exception {
            Set<Object> made = Collections.newSetFromMap(new IdentityHashMap<>());
            for (int i = 0; i < 8; i++) {
                made.add("text " + i);
                made.add(1000 + i);
                made.add("a b".split(" "));
                made.add(Pattern.compile("a"));
                made.add(Object.class.getConstructor().newInstance());
                made.add(Proxy.newProxyInstance(null, new Class<?>[] {Runnable.class}, (self, method, values) -> null));
            }
            race();
        }

        @EventDrivenExplore
        @Says("hidden class")
        void incomplete_hiddenClass() throws Exception {
            try (InputStream in = Pair.class.getResourceAsStream("IndirectAccessTest$Pair.class")) {
                MethodHandles.lookup().defineHiddenClass(in.readAllBytes(), true);
            }
        }
    }
}
