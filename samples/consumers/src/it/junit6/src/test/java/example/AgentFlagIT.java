package example;

import static org.junit.jupiter.api.Assertions.assertNotEquals;

import dev.interloop.EventDrivenExplore;

class AgentFlagIT {
    private int value;

    @EventDrivenExplore
    void needsNoAttaching() throws InterruptedException {
        Thread other = new Thread(() -> value = 1);
        other.start();
        value = 2;
        other.join();
        assertNotEquals(0, value);
    }
}
