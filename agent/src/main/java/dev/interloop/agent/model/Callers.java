package dev.interloop.agent.model;

import java.util.stream.Stream;

/** Finds the method that has reached a hook. It walks the stack, so it is for the rare cases. */
public final class Callers {
    /** A method reference of the program's has only a hidden frame. */
    private static final StackWalker WALKER = StackWalker.getInstance(StackWalker.Option.SHOW_HIDDEN_FRAMES);

    private Callers() {}

    private static boolean isAgent(String className) {
        return className.startsWith("dev.interloop.agent.") || className.startsWith("java.lang.Interloop");
    }

    /** The innermost frame that is neither the agent's nor one of the given class's. */
    public static StackWalker.StackFrame frameOutside(Class<?> type) {
        return WALKER.walk(frames -> frames.filter(frame -> !isAgent(frame.getClassName())
                                && !frame.getClassName().equals(type.getName()))
                        .findFirst())
                .orElseThrow();
    }

    public static String outside(Class<?> type) {
        return frameOutside(type).getClassName();
    }

    /** The calling thread's stack as the program would see it, from the intercepted method down to the task's body. */
    static StackTraceElement[] stack() {
        return Stream.of(new Throwable().getStackTrace())
                .filter(frame -> !isAgent(frame.getClassName()))
                .toArray(StackTraceElement[]::new);
    }
}
