package dev.interloop.agent.runtime;

import org.jspecify.annotations.Nullable;

/** The places at which a task and its ancestors have set timers that may come due early. */
public record EarlyTimers(long site, @Nullable EarlyTimers older) {
    /** More would make the space of a periodic task or a sleeping loop endless. */
    private static final int MAX_PER_SITE = 2;

    public static boolean allowAnother(@Nullable EarlyTimers history, long site) {
        int count = 0;
        for (EarlyTimers each = history; each != null; each = each.older) {
            if (each.site == site) count++;
        }
        return count < MAX_PER_SITE;
    }
}
