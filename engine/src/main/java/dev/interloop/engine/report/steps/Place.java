package dev.interloop.engine.report.steps;

import dev.interloop.agent.runtime.Names;
import dev.interloop.agent.runtime.Stacks;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where in the program a step is, with the JDK's frames folded.
 *
 * @param frames the frames of the user's code and of libraries, innermost first
 * @param call the JDK method that the innermost of them is calling, such as {@code HashMap.put}; may be empty
 */
public record Place(List<StackTraceElement> frames, String call) {
    public static final Place UNKNOWN = new Place(List.of(), "");

    private static final int MAX_LINK = 66;
    private static final String LAMBDA = "lambda$";

    public static Place of(List<StackTraceElement> stack) {
        List<StackTraceElement> frames = new ArrayList<>();
        String call = "";
        for (StackTraceElement frame : stack) {
            String type = frame.getClassName();
            if (Stacks.isProgram(type) && !type.contains("$MockitoMock$")) {
                if (!frame.getMethodName().startsWith("access$") && !forwards(frame, frames)) frames.add(frame);
            } else if (frames.isEmpty() && !type.startsWith("java.lang.Interloop")) {
                call = Names.simple(type) + "." + frame.getMethodName();
            }
        }
        return new Place(frames, frames.isEmpty() ? "" : call);
    }

    /** Whether a frame calls a namesake, as a bridge method or an overload does. */
    private static boolean forwards(StackTraceElement frame, List<StackTraceElement> inner) {
        return !inner.isEmpty() && isSameMethod(frame, inner.get(inner.size() - 1));
    }

    /** A frame in the form that IDEs link, without the class if that would be long. */
    public static String link(StackTraceElement frame) {
        String member = "." + method(frame) + "(" + line(frame) + ")";
        String type = Names.simple(frame.getClassName());
        return type.length() + member.length() > MAX_LINK ? member : type + member;
    }

    /** Such as {@code Screen.java:42}. */
    public static String line(StackTraceElement frame) {
        String file = Objects.requireNonNullElse(frame.getFileName(), "Unknown Source");
        return frame.getLineNumber() > 0 ? file + ":" + frame.getLineNumber() : file;
    }

    public static boolean isLambda(StackTraceElement frame) {
        return frame.getMethodName().startsWith(LAMBDA) || frame.getMethodName().contains("$lambda");
    }

    /** A lambda goes by the method around it; its number depends on the compiler. */
    private static String method(StackTraceElement frame) {
        String name = frame.getMethodName();
        int end = name.lastIndexOf('$');
        return name.startsWith(LAMBDA) && end > LAMBDA.length() ? name.substring(LAMBDA.length(), end) : name;
    }

    public boolean isKnown() {
        return !frames.isEmpty();
    }

    /** Whether the step is inside a JDK object that is more than a variable, as an atomic is. */
    public boolean isInCollaborator() {
        return !call.isEmpty() && !call.startsWith("Atomic") && !call.startsWith("Unsafe.");
    }

    /** Whether this place lies under another's outermost method, as those of one thread or handler do. */
    public boolean beginsLike(Place other) {
        if (!isKnown() || !other.isKnown()) return false;
        for (StackTraceElement frame : frames) {
            if (isSameMethod(frame, other.frames.get(other.frames.size() - 1))) return true;
        }
        return false;
    }

    private static boolean isSameMethod(StackTraceElement frame, StackTraceElement other) {
        return frame.getMethodName().equals(other.getMethodName())
                && frame.getClassName().equals(other.getClassName());
    }

    /** Whether the step is part of making an object, which no other task can see yet. */
    public boolean isInConstructor() {
        return isKnown()
                && (call.endsWith(".<init>") || frames.get(0).getMethodName().equals("<init>"));
    }

    /** The innermost frame's link; empty if there is none. */
    public String link() {
        return isKnown() ? link(frames.get(0)) : "";
    }

    public String linkWithCall() {
        if (!isKnown()) return "a line of the JDK";
        return call.isEmpty() ? link() : link() + ", in " + call;
    }

    // Written out, since linking the generated methods would delay a JVM's first report.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Place that && call.equals(that.call) && frames.equals(that.frames);
    }

    @Override
    public int hashCode() {
        return frames.hashCode();
    }
}
