package dev.interloop.engine.report.story;

import dev.interloop.agent.runtime.Names;
import dev.interloop.agent.trace.TaskDetail;
import dev.interloop.engine.report.steps.Place;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Names a handler after the code that it runs. The object that was posted is often only a wrapper. */
final class HandlerNames {
    private static final Set<String> ENTRY_POINTS =
            Set.of("run", "call", "get", "apply", "accept", "invoke", "compute", "handleMessage", "<init>");

    private HandlerNames() {}

    /** The stacks are those of the handler's steps, innermost frame first. */
    static String of(TaskDetail.Handler handler, List<List<StackTraceElement>> stacks, Place source, UserCode user) {
        List<List<StackTraceElement>> own = stacks.stream()
                .map(stack -> stack.stream().filter(user::includes).toList())
                .filter(stack -> !stack.isEmpty())
                .toList();
        String name;
        if (!stacks.isEmpty()) name = byStacks(own.isEmpty() ? stacks : own);
        else if (!handler.code().isEmpty()) name = "`" + handler.code() + "`";
        else
            name = source.isKnown()
                    ? "the task from " + Place.line(source.frames().get(0))
                    : "a task of the JDK";
        return handler.note().isEmpty() ? name : name + " (" + handler.note() + ")";
    }

    private static String byStacks(List<List<StackTraceElement>> stacks) {
        StackTraceElement entry = outermost(stacks.get(0), 0);
        if (!Place.isLambda(entry)) return byMethod(entry);
        // A lambda that only calls one method goes by that.
        Set<String> callees = stacks.stream()
                .map(stack ->
                        stack.size() < 2 || Place.isLambda(outermost(stack, 1)) ? "" : byMethod(outermost(stack, 1)))
                .collect(Collectors.toSet());
        return callees.size() == 1 && !callees.contains("")
                ? callees.iterator().next()
                : "the lambda at " + Place.line(entry);
    }

    private static StackTraceElement outermost(List<StackTraceElement> stack, int skipped) {
        return stack.get(stack.size() - 1 - skipped);
    }

    static String byMethod(StackTraceElement frame) {
        String method = frame.getMethodName();
        return "`" + (ENTRY_POINTS.contains(method) ? Names.simple(frame.getClassName()) + "." + method : method) + "`";
    }
}
