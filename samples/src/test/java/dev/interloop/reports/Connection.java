package dev.interloop.reports;

import dev.interloop.harness.Concurrently;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** The manual's example. */
final class Connection {
    private boolean open = true;

    void use() {
        if (!open) throw new IllegalStateException("the connection is closed");
    }

    void close() {
        open = false;
    }

    /** A result is on its way back to the screen when the user leaves it. */
    static void loadAndLeave() throws InterruptedException {
        Connection connection = new Connection();
        ExecutorService ui = Executors.newSingleThreadExecutor(work -> new Thread(work, "ui"));
        ExecutorService io = Executors.newSingleThreadExecutor(work -> new Thread(work, "io"));
        io.execute(() -> deliver(connection, ui));
        ui.execute(connection::close);
        Concurrently.drain(io);
        Concurrently.drain(ui);
    }

    private static void deliver(Connection connection, Executor ui) {
        ui.execute(connection::use);
    }
}
