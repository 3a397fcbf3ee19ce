package example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.interloop.EventDrivenExplore;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

class PostOrderTest {
    private final ExecutorService ui = Executors.newSingleThreadExecutor();
    private String shown = "";

    @EventDrivenExplore
    void racing() throws Exception {
        Thread loader = new Thread(() -> ui.execute(() -> shown = "result"));
        loader.start();
        ui.execute(() -> shown = "loading");
        loader.join();
        assertEquals("result", ui.submit(() -> shown).get());
    }

    @EventDrivenExplore
    void ordered() throws Exception {
        Thread loader = new Thread(() -> ui.execute(() -> shown = "result"));
        ui.execute(() -> shown = "loading");
        loader.start();
        loader.join();
        assertEquals("result", ui.submit(() -> shown).get());
    }
}
