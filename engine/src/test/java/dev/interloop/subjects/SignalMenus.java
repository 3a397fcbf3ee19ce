package dev.interloop.subjects;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Exchanger;
import java.util.concurrent.Phaser;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;

/** Operations by which one thread waits for another. */
final class SignalMenus {
    private SignalMenus() {}

    static void semaphore(Menu menu, boolean fair) {
        Semaphore semaphore = new Semaphore(1, fair);
        menu.command("acquire", semaphore::acquire);
        menu.command("acquire2", () -> semaphore.acquire(2));
        menu.command("release", semaphore::release);
        menu.command("release2", () -> semaphore.release(2));
        menu.query("tryAcquire", semaphore::tryAcquire);
        menu.query("timedAcquire", () -> semaphore.tryAcquire(5, MILLISECONDS));
        menu.query("availablePermits", semaphore::availablePermits);
        menu.query("drainPermits", semaphore::drainPermits);
    }

    static void latch(Menu menu) {
        CountDownLatch latch = new CountDownLatch(1);
        menu.command("countDown", latch::countDown);
        menu.command("await", latch::await);
        menu.query("timedAwait", () -> latch.await(5, MILLISECONDS));
        menu.query("getCount", latch::getCount);
    }

    static void barrier(Menu menu) {
        CyclicBarrier barrier = new CyclicBarrier(2);
        menu.query("await", barrier::await);
        menu.query("timedAwait", () -> barrier.await(5, MILLISECONDS));
        menu.query("getNumberWaiting", barrier::getNumberWaiting);
        menu.command("reset", barrier::reset);
    }

    static void phaser(Menu menu) {
        Phaser phaser = new Phaser(2);
        menu.query("arrive", phaser::arrive);
        menu.query("arriveAndAwaitAdvance", phaser::arriveAndAwaitAdvance);
        menu.query("arriveAndDeregister", phaser::arriveAndDeregister);
        menu.query("register", phaser::register);
        menu.query("awaitAdvance", () -> phaser.awaitAdvanceInterruptibly(0, 5, MILLISECONDS));
        menu.query("getArrivedParties", phaser::getArrivedParties);
    }

    static void exchanger(Menu menu) {
        Exchanger<Integer> exchanger = new Exchanger<>();
        menu.query("exchange", () -> exchanger.exchange(1));
        menu.query("timedExchange", () -> exchanger.exchange(2, 5, MILLISECONDS));
    }

    static void spins(Menu menu) {
        AtomicBoolean flag = new AtomicBoolean();
        menu.command("set", () -> flag.set(true));
        menu.command("clear", () -> flag.set(false));
        menu.command("spinUntilSet", () -> {
            while (!flag.get()) Thread.onSpinWait();
        });
        menu.around("spinLock", inner -> {
            while (!flag.compareAndSet(false, true)) Thread.onSpinWait();
            inner.run();
            flag.set(false);
        });
    }
}
