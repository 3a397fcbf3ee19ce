package dev.interloop.agent.rewrite;

import dev.interloop.agent.trace.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The JVM's rewritten classes and their sites. Rewritten code knows a site by its number. */
public final class Sites {
    /** Smaller numbers stand for the steps that models make; see {@link Op#site}. */
    private static final int FIRST = 256;

    private static final int PAGE_BITS = 12;
    private static final int PAGE_MASK = (1 << PAGE_BITS) - 1;

    private static final Object LOCK = new Object();
    private static final Site[][] PAGES = new Site[1 << 15][];
    private static final Map<String, List<ClassSites>> CLASSES = new HashMap<>();
    private static int next = FIRST;

    private Sites() {}

    public static Site get(int id) {
        return PAGES[id >>> PAGE_BITS][id & PAGE_MASK];
    }

    /** The site behind a step, unless a model made the step. */
    public static @Nullable Site find(int id) {
        return id < FIRST ? null : get(id);
    }

    /** What is known about a class, if it has been rewritten. */
    public static @Nullable ClassSites of(Class<?> type) {
        return find(type.getName().replace('.', '/'), type.getClassLoader());
    }

    static @Nullable ClassSites find(String name, @Nullable ClassLoader loader) {
        synchronized (LOCK) {
            for (ClassSites each : CLASSES.getOrDefault(name, List.of())) {
                if (each.loader() == loader && (loader != null || each.jdk)) return each;
            }
            return null;
        }
    }

    static ClassSites register(String name, @Nullable ClassLoader loader) {
        synchronized (LOCK) {
            ClassSites known = find(name, loader);
            if (known != null) return known;
            List<ClassSites> namesakes = new ArrayList<>(CLASSES.getOrDefault(name, List.of()));
            ClassSites added = new ClassSites(name, loader);
            namesakes.add(added);
            CLASSES.put(name, namesakes);
            return added;
        }
    }

    static int add(MethodSites where, Op op, ValueType type, Site.@Nullable FieldName field, boolean adds) {
        synchronized (LOCK) {
            Site site = new Site(next++, where.holder, where.method.name, where.line, op, type, field, adds);
            restore(site);
            if (where.holder.newSites != null) where.holder.newSites.add(site);
            return site.id;
        }
    }

    /** Makes a site known under the number that it already has. */
    static void restore(Site site) {
        synchronized (LOCK) {
            site.holder.hasSites = true;
            int page = site.id >>> PAGE_BITS;
            if (PAGES[page] == null) PAGES[page] = new Site[PAGE_MASK + 1];
            if (PAGES[page][site.id & PAGE_MASK] == null) PAGES[page][site.id & PAGE_MASK] = site;
        }
    }

    /** Keeps the numbers below a limit for sites that will be restored. */
    static void reserveBelow(int limit) {
        synchronized (LOCK) {
            if (next != FIRST) throw new IllegalStateException("some sites have numbers already");
            next = limit;
        }
    }

    /** Every site's number is below this. */
    static int limit() {
        synchronized (LOCK) {
            return next;
        }
    }
}
