package dev.interloop.samples;

import dev.interloop.EventDrivenExplore;
import dev.interloop.harness.Explored;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** The README's example: a result can reach the UI thread after the screen has closed. */
@TestMethodOrder(MethodOrderer.MethodName.class)
class ScreenTest {
    static class Buggy {
        final ExecutorService ui = Executors.newSingleThreadExecutor();
        StringBuilder view = new StringBuilder();

        void show() {
            view.append("result");
        }

        void close() {
            view = null;
        }

        @EventDrivenExplore
        void resultNeverReachesAClosedScreen() {
            new Thread(() -> ui.execute(this::show)).start();
            new Thread(() -> ui.execute(this::close)).start();
        }
    }

    static class Fixed extends Buggy {
        @Override
        void show() {
            if (view != null) view.append("result");
        }
    }

    /** Runs the buggy test from here, so that its failure is shown and the build still passes. */
    @Test
    void theBugIsFound() {
        Explored buggy = Explored.run(Buggy.class, "resultNeverReachesAClosedScreen");
        System.out.println(buggy.message());
        buggy.is("failed").says("`close` ran before `show`");
    }

    @EventDrivenExplore(requireComplete = true)
    void theFixHoldsInEveryOrder() {
        Fixed screen = new Fixed();
        new Thread(() -> screen.ui.execute(screen::show)).start();
        new Thread(() -> screen.ui.execute(screen::close)).start();
    }
}
