package dev.interloop.agent.model.memory;

import dev.interloop.agent.bridge.Intercept;
import dev.interloop.agent.bridge.Internals;
import dev.interloop.agent.rewrite.Site;
import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Heap;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Hashing;
import dev.interloop.agent.trace.Mode;
import java.lang.invoke.MethodHandle;
import java.util.Map;
import java.util.TreeMap;

/**
 * Memory outside the heap. Each byte is a location. Addresses change from one execution to the next, so a byte is
 * named by its place in the region that was allocated. All memory from before the execution is one region.
 */
public final class NativeMemory {
    private static final Aspect REGIONS = new Aspect("(regions)");
    /** Changed by a call that may touch any byte of the region, and read by every other access. */
    private static final Aspect REGION = new Aspect("(region)");
    /** Its state is how many regions a task has allocated. */
    private static final Aspect ALLOCATIONS = new Aspect("(allocations)");

    private static final MethodHandle ALLOCATE =
            Internals.method(Internals.type("sun.misc.Unsafe"), "allocateMemory", long.class);

    /** The alias takes the place of the address, and is above all real ones. */
    private record Region(long address, long size, long alias) {
        static final Region OLD = new Region(0, Long.MAX_VALUE, 0);
    }

    private static final class Regions extends TreeMap<Long, Region> {
        private static final long serialVersionUID = 1;
    }

    private NativeMemory() {}

    private static Regions regions(Task task) {
        Location location = task.heap.of(Heap.NATIVE_MEMORY, REGIONS);
        if (location.state == null) location.state = new Regions();
        return (Regions) location.state;
    }

    private static Region regionAt(Task task, long address) {
        Map.Entry<Long, Region> below = regions(task).floorEntry(address);
        return below != null && address - below.getKey() < below.getValue().size ? below.getValue() : Region.OLD;
    }

    @Intercept("sun/misc/Unsafe.allocateMemory")
    public static Object allocate(Task task, Object unsafe, long size) throws Throwable {
        long address = (long) ALLOCATE.invoke(unsafe, size);
        allocated(task, address, size);
        return address;
    }

    static void allocated(Task task, long address, long size) {
        Location allocations = task.heap.of(Heap.NATIVE_MEMORY, ALLOCATIONS, task.name);
        int count = allocations.state instanceof Integer earlier ? earlier + 1 : 1;
        allocations.state = count;
        long alias = (1L << 62) | (Hashing.mix(task.name, count) >>> 3);
        // The memory may have belonged to regions that have been freed.
        regions(task).subMap(address, address + size).clear();
        regions(task).put(address, new Region(address, size, alias));
    }

    static void access(Task task, long address, int bytes, Mode mode, Site site) {
        Region region = regionAt(task, address);
        long first = region.alias + (address - region.address);
        task.accessMemory(task.heap.cell(Heap.NATIVE_MEMORY, first, ValueType.BYTE), mode, site.op, site);
        CallStep step = CallStep.latest(task);
        for (int i = 1; i < bytes; i++) step.addCell(Heap.NATIVE_MEMORY, first + i, ValueType.BYTE, mode != Mode.READ);
        step.add(task.heap.of(Heap.NATIVE_MEMORY, REGION, region.alias), false);
    }

    static void addRegion(CallStep step, long address, boolean writes) {
        step.addAllOf(step.task.heap.of(Heap.NATIVE_MEMORY, REGION, regionAt(step.task, address).alias), writes);
    }
}
