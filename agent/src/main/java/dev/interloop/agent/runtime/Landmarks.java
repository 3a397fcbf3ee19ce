package dev.interloop.agent.runtime;

import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.Sites;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Trace;

/** Numbers for sites that hold in any JVM. Replay tokens depend on them, so they cannot change. */
public final class Landmarks {
    private static final int MASK = 0xFFFF;

    private Landmarks() {}

    /** Leaves out lines and the numbers of lambdas, which change with a comment or with the compiler. */
    public static int of(Trace trace, int step) {
        Site site = Sites.find(trace.site(step));
        long hash = trace.op(step).name().hashCode();
        if (site != null) {
            hash = Hashing.mix(hash, site.holder.name.hashCode());
            hash = Hashing.mix(hash, site.method.startsWith("lambda$") ? 0 : site.method.hashCode());
            hash = Hashing.mix(hash, site.field == null ? 0 : site.field.name().hashCode());
        }
        return (int) Hashing.mix(hash, 0) & MASK;
    }
}
