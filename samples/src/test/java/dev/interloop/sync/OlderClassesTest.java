package dev.interloop.sync;

import static dev.interloop.harness.Concurrently.run;
import static dev.interloop.sync.Differential.assertSameAsTheJdk;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Cases;
import dev.interloop.harness.Concurrently.Work;
import java.text.DateFormat;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.text.MessageFormat;
import java.text.SimpleDateFormat;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.Hashtable;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Stack;
import java.util.TimeZone;
import java.util.Vector;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** The classes that lock each call, and those of {@code java.text}, which lock nothing. All run as real code. */
@SuppressWarnings({"JdkObsolete", "JavaUtilDate"})
class OlderClassesTest {
    @TestFactory
    Stream<DynamicTest> cases() {
        return Stream.of(Synchronised.class, Text.class).flatMap(Cases::of);
    }

    @Test
    void resultsAndExceptionsAreTheJdks() throws Exception {
        assertSameAsTheJdk(transcript -> {
            Stack<Integer> stack = new Stack<>();
            Map<Integer, String> table = new Hashtable<>();
            List<Callable<Object>> calls = List.of(
                    () -> stack.push(table.size()),
                    stack::pop,
                    () -> stack.elementAt(1),
                    () -> table.put(stack.size(), stack.toString()),
                    () -> table.put(0, null),
                    () -> Text.days().format(new Date(stack.size() * Text.DAY)),
                    () -> Text.days().parse("no date"),
                    () -> new MessageFormat("{0,number,0.0} of {1}", Locale.ROOT).format(new Object[] {1.25, table}));
            transcript.shuffled(40, calls);
        });
    }

    static class Synchronised {
        static void addIfAbsent(Collection<String> names, Object lock) throws Exception {
            Work add = () -> {
                synchronized (lock == names ? lock : Thread.currentThread()) {
                    if (!names.contains("name")) names.add("name");
                }
            };
            run(add, add);
            assertEquals(1, names.size());
        }

        @EventDrivenExplore
        void bug_vectorIsCheckedThenAddedTo() throws Exception {
            addIfAbsent(new Vector<>(), this);
        }

        @EventDrivenExplore
        void safe2_underTheVectorsOwnLock() throws Exception {
            Vector<String> names = new Vector<>();
            addIfAbsent(names, names);
        }

        @EventDrivenExplore
        void deadlock_vectorsAreComparedBothWays() throws Exception {
            List<String> one = new Vector<>(List.of("a"));
            List<String> other = new Vector<>(List.of("a"));
            run(() -> assertEquals(one, other), () -> assertEquals(other, one));
        }

        @EventDrivenExplore
        void bug_hashtableIsReadThenWritten() throws Exception {
            Map<String, Integer> table = new Hashtable<>();
            Work count = () -> table.put("hits", table.getOrDefault("hits", 0) + 1);
            run(count, count);
            assertEquals(2, table.get("hits"));
        }

        @EventDrivenExplore
        void safe2_hashtableMerges() throws Exception {
            Map<String, Integer> table = new Hashtable<>();
            Work count = () -> table.merge("hits", 1, Integer::sum);
            run(count, count);
            assertEquals(2, table.get("hits"));
        }

        @EventDrivenExplore
        void bug_synchronisedListIsIteratedWithoutItsLock() throws Exception {
            List<String> names = Collections.synchronizedList(new ArrayList<>(List.of("a")));
            run(() -> names.add("b"), () -> {
                for (String name : names) assertNotNull(name);
            });
        }

        @EventDrivenExplore
        void safe2_forEachTakesTheLock() throws Exception {
            List<String> names = Collections.synchronizedList(new ArrayList<>(List.of("a")));
            run(() -> names.add("b"), () -> names.forEach(name -> assertNotNull(name)));
        }
    }

    static class Text {
        static final long DAY = 86_400_000;
        static final DateFormat OLDER = days();

        static DateFormat days() {
            DateFormat format = new SimpleDateFormat("yyyy-MM-dd", Locale.ROOT);
            format.setTimeZone(TimeZone.getTimeZone("UTC"));
            return format;
        }

        static void formatTwoDays(Function<Date, String> format) throws Exception {
            run(
                    () -> assertEquals("1970-01-01", format.apply(new Date(0))),
                    () -> assertEquals("1971-02-05", format.apply(new Date(400 * DAY))));
        }

        @EventDrivenExplore
        void bug_sharedDateFormat() throws Exception {
            formatTwoDays(OLDER::format);
        }

        @EventDrivenExplore
        void safe2_dateFormatUnderALock() throws Exception {
            formatTwoDays(date -> {
                synchronized (OLDER) {
                    return OLDER.format(date);
                }
            });
        }

        @EventDrivenExplore
        void safe_dateFormatForEachThread() throws Exception {
            ThreadLocal<DateFormat> formats = ThreadLocal.withInitial(Text::days);
            formatTwoDays(date -> formats.get().format(date));
        }

        static void parseTwoNumbers(Supplier<DecimalFormat> format) throws Exception {
            run(
                    () -> assertEquals(1.5, format.get().parse("1.5")),
                    () -> assertEquals(27L, format.get().parse("27")));
        }

        @EventDrivenExplore
        void bug_sharedDecimalFormat() throws Exception {
            DecimalFormat format = new DecimalFormat("0.0", new DecimalFormatSymbols(Locale.ROOT));
            parseTwoNumbers(() -> format);
        }

        @EventDrivenExplore
        void safe1_decimalFormatIsCloned() throws Exception {
            DecimalFormat format = new DecimalFormat("0.0", new DecimalFormatSymbols(Locale.ROOT));
            parseTwoNumbers(() -> (DecimalFormat) format.clone());
        }
    }
}
