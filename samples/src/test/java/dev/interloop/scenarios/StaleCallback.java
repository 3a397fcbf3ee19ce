package dev.interloop.scenarios;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Buggy. ui -> io -> ui pipeline; "clear" does not invalidate the callback of a load in flight. */
public class StaleCallback {
    String query;
    String shown;

    public static void run() throws Exception {
        StaleCallback s = new StaleCallback();
        ExecutorService ui = Executors.newSingleThreadExecutor();
        ExecutorService io = Executors.newSingleThreadExecutor();
        CompletableFuture<Void> load = CompletableFuture.supplyAsync(() -> s.query = "cats", ui)
                .thenApplyAsync(q -> "pictures", io)
                .thenAcceptAsync(result -> s.shown = result, ui);
        CompletableFuture<Void> clear = CompletableFuture.runAsync(() -> {}, io)
                .thenRunAsync(
                        () -> {
                            s.query = null;
                            s.shown = null;
                        },
                        ui);
        load.get();
        clear.get();
        Util.stop(io);
        Util.stop(ui);
        Util.check(s.query != null || s.shown == null, "stale result shown after clear");
    }
}
