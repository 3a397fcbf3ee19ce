package dev.interloop.agent.rewrite;

import dev.interloop.agent.trace.Op;
import org.jspecify.annotations.Nullable;

/** An instruction that a hook stands in front of. {@link CacheEntry} stores each of its final fields. */
public final class Site {
    /** A field as an instruction names it. */
    public record FieldName(String owner, String name, boolean isStatic) {}

    public final int id;
    public final ClassSites holder;
    public final String method;
    public final int line;
    public final Op op;
    public final ValueType type;
    public final @Nullable FieldName field;
    /** Whether the instruction adds to a number, which commutes with its like if the result goes unused. */
    public final boolean adds;

    /** What the hook has worked out about this site, so as to do it only once. */
    public @Nullable Object cache;
    /** The last exploration in which two tasks met at this site. */
    public int contendedIn;

    Site(
            int id,
            ClassSites holder,
            String method,
            int line,
            Op op,
            ValueType type,
            @Nullable FieldName field,
            boolean adds) {
        this.id = id;
        this.holder = holder;
        this.method = method;
        this.line = line;
        this.op = op;
        this.type = type;
        this.field = field;
        this.adds = adds;
    }

    public StackTraceElement frame() {
        return new StackTraceElement(holder.name.replace('/', '.'), method, holder.sourceFile, line);
    }
}
