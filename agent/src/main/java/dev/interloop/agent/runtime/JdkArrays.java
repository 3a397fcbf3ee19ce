package dev.interloop.agent.runtime;

import dev.interloop.agent.rewrite.Scope;
import dev.interloop.agent.rewrite.Site;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Finds the arrays that JDK code without hooks makes, and fills through code with hooks, as by {@code toArray}. Their
 * allocation goes unseen, so they look old. But the JDK may keep one in a cache, which restoring it would corrupt.
 */
final class JdkArrays {
    private static final StackWalker WALKER = StackWalker.getInstance();
    private static final int MAX_REMEMBERED = 4096;

    /** For each array that looks old and has been written: whether it is one of these. */
    private final Map<Object, Boolean> judged = new IdentityHashMap<>();

    /** Call as the running task is about to write a cell that looks old. */
    boolean includes(Location cell) {
        Site site = cell.lastSite;
        if (!cell.base.getClass().isArray() || (site != null && !site.holder.jdk)) return false;
        Boolean known = judged.get(cell.base);
        if (known != null) return known;
        if (judged.size() == MAX_REMEMBERED) judged.clear();
        boolean found = WALKER.walk(JdkArrays::fillsForUnhookedCode);
        judged.put(cell.base, found);
        return found;
    }

    private static boolean fillsForUnhookedCode(Stream<StackWalker.StackFrame> frames) {
        boolean fills = false;
        for (Iterator<StackWalker.StackFrame> each = frames.iterator(); each.hasNext(); ) {
            StackWalker.StackFrame frame = each.next();
            String name = frame.getClassName().replace('.', '/');
            if (!fills && Scope.isTool(name)) continue;
            if (!Scope.isJdkName(name)) return false;
            if (!name.equals("java/util/Arrays") && !frame.getMethodName().equals("toArray")) {
                return fills && !Scope.isHooked(name, null);
            }
            fills = true;
        }
        return false;
    }
}
