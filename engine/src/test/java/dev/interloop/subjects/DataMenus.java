package dev.interloop.subjects;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.ArrayList;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;

/** Operations on atomics and on concurrent collections. */
final class DataMenus {
    private DataMenus() {}

    static void atomics(Menu menu) {
        AtomicInteger number = new AtomicInteger();
        menu.query("get", number::get);
        menu.query("getAndIncrement", number::getAndIncrement);
        menu.query("compareAndSet", () -> number.compareAndSet(0, 2));
        menu.query("updateAndGet", () -> number.updateAndGet(value -> 2 * value));
        menu.command("increment", () -> number.incrementAndGet());
        menu.command("decrement", () -> number.decrementAndGet());
        menu.command("set", () -> number.set(0));
        menu.around("ifZero", inner -> {
            if (number.get() == 0) inner.run();
        });
    }

    static void adder(Menu menu) {
        LongAdder adder = new LongAdder();
        menu.command("increment", adder::increment);
        menu.command("decrement", adder::decrement);
        menu.command("reset", adder::reset);
        menu.query("sum", adder::sum);
        menu.query("sumThenReset", adder::sumThenReset);
    }

    static void map(Menu menu, Map<Integer, Integer> map) {
        // The first two share a bin of a hash table.
        for (int key : new int[] {1, 17, 2}) {
            menu.query("put" + key, () -> map.put(key, 5));
            menu.query("get" + key, () -> map.get(key));
        }
        menu.query("remove1", () -> map.remove(1));
        menu.query("putIfAbsent1", () -> map.putIfAbsent(1, 6));
        menu.query("merge17", () -> map.merge(17, 1, Integer::sum));
        menu.query("size", map::size);
        menu.query("keys", () -> new ArrayList<>(map.keySet()));
        menu.command("clear", map::clear);
        menu.queryAround(
                "computeIfAbsent1",
                inner -> map.computeIfAbsent(1, key -> {
                    inner.run();
                    return 7;
                }));
    }

    static void queue(Menu menu, Queue<Integer> queue) {
        menu.query("offer1", () -> queue.offer(1));
        menu.query("offer2", () -> queue.offer(2));
        menu.query("poll", queue::poll);
        menu.query("peek", queue::peek);
        menu.query("size", queue::size);
        menu.query("remove1", () -> queue.remove(1));
    }

    static void blockingQueue(Menu menu, BlockingQueue<Integer> queue) {
        queue(menu, queue);
        menu.command("put", () -> queue.put(3));
        menu.query("take", queue::take);
        menu.query("timedOffer", () -> queue.offer(4, 5, MILLISECONDS));
        menu.query("timedPoll", () -> queue.poll(5, MILLISECONDS));
        menu.query("drainTo", () -> queue.drainTo(new ArrayList<>()));
    }
}
