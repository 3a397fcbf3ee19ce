package dev.interloop.engine.report.story;

import dev.interloop.agent.trace.StepDetail;
import dev.interloop.agent.trace.Trace;
import java.util.HashMap;
import java.util.Map;

/** Shortens the names of fields in rows, where a long class name on every line would bury what differs. */
final class Subjects {
    private static final int MAX_OBJECT_NAME = 22;
    private static final String SEVERAL = "";

    /** For each field's name, the one object in which the trace has such a field. */
    private final Map<String, String> owners = new HashMap<>();

    Subjects(Trace trace) {
        for (StepDetail step : trace.stepDetails()) {
            for (StepDetail.Subject subject : step.subjects()) {
                String path = subject.object() + subject.member();
                int dot = path.indexOf('.');
                if (dot < 0) continue;
                String owner = path.substring(0, dot);
                String known = owners.putIfAbsent(fieldOf(path, dot), owner);
                if (known != null && !known.equals(owner)) owners.put(fieldOf(path, dot), SEVERAL);
            }
        }
    }

    private static String fieldOf(String path, int dot) {
        int end = dot + 1;
        while (end < path.length() && Character.isJavaIdentifierPart(path.charAt(end))) end++;
        return path.substring(dot + 1, end);
    }

    /** Leaves a long owner out of a name such as {@code Owner.field[3]}, if no other object has that field. */
    String shorten(String path) {
        int dot = path.indexOf('.');
        boolean implied = dot > MAX_OBJECT_NAME && path.substring(0, dot).equals(owners.get(fieldOf(path, dot)));
        return implied ? path.substring(dot + 1) : path;
    }
}
