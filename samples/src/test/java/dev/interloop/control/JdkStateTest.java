package dev.interloop.control;

import static dev.interloop.harness.Concurrently.run;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertNull;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently.Work;
import java.beans.PropertyChangeSupport;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.management.ManagementFactory;
import java.security.MessageDigest;
import java.util.Locale;
import java.util.TimeZone;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** State that the JDK keeps for itself is neither corrupted by the reset nor locked by a paused task. */
class JdkStateTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Cases.of(Fixture.class);
    }

    record Payload(int value) implements Serializable {}

    static class Fixture {
        final AtomicInteger count = new AtomicInteger();

        /** Runs the work on two threads that race, so that there is more than one execution. */
        private void twice(Work work) throws InterruptedException {
            Work racing = () -> {
                work.run();
                count.set(1);
            };
            run(racing, racing);
        }

        @EventDrivenExplore
        void safe_readingAResourceFromAJar() throws Exception {
            twice(() -> {
                try (InputStream in =
                        DynamicTest.class.getResource("DynamicTest.class").openStream()) {
                    assertEquals(0xCA, in.read());
                }
            });
        }

        @EventDrivenExplore
        void safe_loadingSecurityProviders() throws Exception {
            twice(() -> assertEquals(16, Cipher.getInstance("AES").getBlockSize()));
        }

        @EventDrivenExplore
        void safe_aNativeLibraryStaysLoaded() throws Exception {
            twice(() -> ManagementFactory.getRuntimeMXBean().getName());
            assertNull(ManagementFactory.getThreadMXBean().findDeadlockedThreads());
        }

        @EventDrivenExplore
        void safe_serialising() throws Exception {
            twice(() -> {
                ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
                    out.writeObject(new Payload(7));
                }
                assertEquals(
                        new Payload(7),
                        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject());
            });
        }

        @EventDrivenExplore
        void safe_sharingPropertyListeners() throws Exception {
            PropertyChangeSupport support = new PropertyChangeSupport(this);
            twice(() -> support.addPropertyChangeListener(event -> {}));
            assertEquals(2, support.getPropertyChangeListeners().length);
        }

        @EventDrivenExplore
        void bug_sharingADataStreamMixesTheBytes() throws Exception {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            DataOutputStream out = new DataOutputStream(bytes);
            run(() -> out.writeBytes("aa"), () -> out.writeBytes("bb"));
            assertEquals(bytes.toByteArray()[0], bytes.toByteArray()[1]);
        }

        @EventDrivenExplore
        void bug_sharingADigest() throws Exception {
            byte[] expected = MessageDigest.getInstance("SHA-256").digest(new byte[1]);
            MessageDigest shared = MessageDigest.getInstance("SHA-256");
            twice(() -> {
                shared.update((byte) 0);
                assertArrayEquals(expected, shared.digest());
            });
        }

        @EventDrivenExplore
        void safe2_defaultsAreRestored() throws Exception {
            Locale locale = Locale.forLanguageTag("fo");
            TimeZone zone = TimeZone.getTimeZone("Pacific/Chatham");
            assertNotEquals(locale, Locale.getDefault());
            assertNotEquals(zone, TimeZone.getDefault());
            assertNotSame(ByteArrayInputStream.class, System.in.getClass());
            Locale.setDefault(locale);
            TimeZone.setDefault(zone);
            System.setIn(new ByteArrayInputStream(new byte[0]));
            twice(() -> {});
        }

        @EventDrivenExplore
        void bug_changingTheDefaultLocaleRacesWithFormatting() throws Exception {
            Locale.setDefault(Locale.US);
            run(() -> assertEquals("1.5", String.format("%.1f", 1.5)), () -> Locale.setDefault(Locale.GERMANY));
        }
    }
}
