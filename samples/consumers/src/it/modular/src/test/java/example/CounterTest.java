package example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

class CounterTest {
    private final Counter counter = new Counter();

    @BeforeEach
    void isOnTheModulePath(@TempDir Path unused) {
        assertEquals("example", Counter.class.getModule().getName());
        assertEquals("dev.interloop", EventDrivenExplore.class.getModule().getName());
    }

    @EventDrivenExplore
    void racing() throws InterruptedException {
        Thread other = new Thread(counter::increment);
        other.start();
        counter.increment();
        other.join();
        assertEquals(2, counter.count());
    }

    @EventDrivenExplore
    void ordered() throws Exception {
        Executors.newSingleThreadExecutor().submit(counter::increment).get();
        counter.increment();
        assertEquals(2, counter.count());
    }
}
