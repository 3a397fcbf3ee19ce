package dev.interloop.agent.runtime;

import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.trace.Hashing;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** Finds the program's frames among those of the agent, the JDK and the tools. */
public final class Stacks {
    private static final StackWalker WALKER = StackWalker.getInstance();
    private static final StackWalker CLASS_WALKER = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);
    private static final int CALL_SITE_FRAMES = 3;

    /** What the JDK is to a Java program. */
    private static final String[] ANDROID = {"android/os/", "android/util/Log"};

    private static final String[] SCHEDULERS = {
        "java.util.TimerThread",
        "java.util.concurrent.DelayQueue",
        "java.util.concurrent.ScheduledThreadPoolExecutor$DelayedWorkQueue"
    };

    private Stacks() {}

    private static String internal(String className) {
        return className.replace('.', '/');
    }

    /** Whether a class is the user's or a library's. */
    public static boolean isProgram(String className) {
        String name = internal(className);
        return !Scope.isJdkName(name) && !Scope.isTool(name) && !Scope.startsWithAny(name, ANDROID);
    }

    /** The program's classes that have a frame on the calling thread. */
    static List<Class<?>> programClasses() {
        return CLASS_WALKER.walk(frames -> frames.<Class<?>>map(StackWalker.StackFrame::getDeclaringClass)
                .filter(type -> isProgram(type.getName()))
                .toList());
    }

    /** The frames of the calling thread that are not the agent's, innermost first. */
    static List<StackTraceElement> capture() {
        List<StackTraceElement> frames = new ArrayList<>();
        for (StackTraceElement frame : new Throwable().getStackTrace()) {
            String name = frame.getClassName();
            if (name.equals(Scheduler.class.getName()) && frame.getMethodName().equals("run")) break;
            if (!name.startsWith("dev.interloop.agent.") && !name.startsWith("dev.interloop.engine."))
                frames.add(frame);
        }
        return frames;
    }

    /** The program's innermost frame on the calling thread. */
    public static String caller() {
        return innermost(capture());
    }

    static String innermost(List<StackTraceElement> frames) {
        for (StackTraceElement frame : frames) {
            if (isProgram(frame.getClassName()) && frame.getFileName() != null) return text(frame);
        }
        return frames.isEmpty() ? "an unknown line" : text(frames.get(0));
    }

    /** In the form that IDEs link. */
    static String text(StackTraceElement frame) {
        return frame.getClassName() + "." + frame.getMethodName() + "(" + frame.getFileName() + ":"
                + frame.getLineNumber() + ")";
    }

    /** Whether the calling thread has come from one of the JDK's queues of delayed tasks, and not from the program. */
    static boolean inJdkScheduler() {
        return WALKER.walk(frames -> frames.map(StackWalker.StackFrame::getClassName)
                .takeWhile(name -> !isProgram(name))
                .anyMatch(name -> Scope.startsWithAny(name, SCHEDULERS)));
    }

    /** A hash of where in the program the calling thread is. */
    public static long callSite() {
        return WALKER.walk(frames -> {
            long hash = 0;
            int found = 0;
            for (Iterator<StackWalker.StackFrame> each = frames.iterator();
                    each.hasNext() && found < CALL_SITE_FRAMES; ) {
                StackWalker.StackFrame frame = each.next();
                // What lies below a task's body depends on its carrier.
                if (frame.getClassName().equals(Scheduler.class.getName())) break;
                if (!isProgram(frame.getClassName())) continue;
                hash = Hashing.mix(hash + frame.getClassName().hashCode(), frame.getByteCodeIndex());
                found++;
            }
            return hash;
        });
    }

    /** Whether a real thread is running code of the program outside control. */
    public static boolean outsidersExist() {
        for (Map.Entry<Thread, StackTraceElement[]> thread :
                Thread.getAllStackTraces().entrySet()) {
            if (thread.getKey() instanceof PooledThreads.CarrierThread) continue;
            for (StackTraceElement frame : thread.getValue()) {
                // The test's real thread, which only waits for the search.
                if (frame.getClassName().equals(Watchdog.class.getName())) break;
                if (isProgram(frame.getClassName())) return true;
            }
        }
        return false;
    }
}
