package dev.interloop.agent.model.jdk;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.runtime.RareChange;
import dev.interloop.agent.runtime.Task;
import java.util.logging.Filter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.Logger;

/** The settings of {@code java.util.logging}. Loggers outlive an execution, so what it sets is put back. */
public final class Logging {
    private static final RareChange SETTINGS = new RareChange("logging is configured", "(settings)");

    private Logging() {}

    @Intercept({"java/util/logging/Logger.isLoggable", "java/util/logging/Logger.getLevel"})
    public static void readSettings(Task task) {
        SETTINGS.read(task, Logger.class);
    }

    @Intercept("java/util/logging/Logger.setLevel")
    public static void setLevel(Task task, Logger logger) {
        SETTINGS.write(task, Logger.class);
        Level before = logger.getLevel();
        task.heap.onUndo(() -> logger.setLevel(before));
    }

    @Intercept("java/util/logging/Logger.setFilter")
    public static void setFilter(Task task, Logger logger) {
        SETTINGS.write(task, Logger.class);
        Filter before = logger.getFilter();
        task.heap.onUndo(() -> logger.setFilter(before));
    }

    @Intercept("java/util/logging/Logger.setUseParentHandlers")
    public static void setUseParentHandlers(Task task, Logger logger) {
        SETTINGS.write(task, Logger.class);
        boolean before = logger.getUseParentHandlers();
        task.heap.onUndo(() -> logger.setUseParentHandlers(before));
    }

    @Intercept("java/util/logging/Handler.setLevel")
    public static void setHandlerLevel(Task task, Handler handler) {
        SETTINGS.write(task, Logger.class);
        Level before = handler.getLevel();
        task.heap.onUndo(() -> handler.setLevel(before));
    }
}
