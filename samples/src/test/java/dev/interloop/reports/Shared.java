package dev.interloop.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import java.util.ArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.BlockingQueue;
import java.util.function.BooleanSupplier;
import java.util.concurrent.CancellationException;
import dev.interloop.harness.Cases;
import java.util.Collections;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import dev.interloop.harness.Concurrently;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import org.junit.jupiter.api.DynamicTest;
import dev.interloop.EventDrivenExplore;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import dev.interloop.harness.Explored;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.Map;
import android.os.Handler;
import android.os.HandlerThread;
import android.os.Looper;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletionService;
import java.util.concurrent.Exchanger;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import java.util.concurrent.Phaser;
import java.util.Queue;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import dev.interloop.harness.Says;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.StampedLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import java.util.concurrent.TimeUnit;
import java.util.TreeMap;

/** Plain fields, for the cases about data races to share. */
    class Shared {
        int data;
        int seen;

        void write() {
            data = 1;
        }

        void writeOther() {
        seen = 2;
    }

    void read() {
            seen = data;
        }

        /** The first piece of work follows a write, and the second precedes a read. */
        void handOver(Concurrently.Work give, Concurrently.Work take) throws InterruptedException {
            Concurrently.run(
                    () -> {
                        write();
                        give.run();
                    },
                    () -> {
                        take.run();
                        read();
                    });
        }

        void spinUntil(BooleanSupplier condition) {
            while (!condition.getAsBoolean()) Thread.onSpinWait();
        }
    
        static void under(Lock lock, Runnable work) {
            lock.lock();
            try {
                work.run();
            } finally {
                lock.unlock();
            }
        }
}
