package dev.interloop.agent.model.memory;

import dev.interloop.agent.rewrite.ValueType;
import dev.interloop.agent.runtime.Aspect;
import dev.interloop.agent.runtime.Heap;
import dev.interloop.agent.runtime.Location;
import dev.interloop.agent.runtime.Task;
import dev.interloop.agent.trace.Mode;
import dev.interloop.agent.trace.Op;
import java.lang.reflect.Array;

/**
 * The locations of an array. Each element is one, which is too fine for a copy of megabytes and for a buffer, whose
 * range is unknown. Once a test does either, there are coarser ones too, which every access to an element then names:
 * the blocks of a large array, and the content of an array that a buffer may be a view of.
 */
final class ArrayParts {
    /** A range of more elements than this is accessed by the block. */
    static final int LARGE = 1024;

    private static final String COARSE = "arrays are used in bulk or through buffers";
    /** Changed by a call on a buffer, and read by every other access. */
    private static final Aspect CONTENT = new Aspect("");
    /** Written by a write of the whole block, and read by every other access. */
    private static final Aspect BLOCK = new Aspect("(elements)");
    /** Updated by a write within the block, and read by a read of the whole block. */
    private static final Aspect WITHIN_BLOCK = new Aspect("(some elements)");

    private ArrayParts() {}

    /** Call after the step that accesses one element, and before the access itself. */
    static void accessed(Task task, Object array, int index, Op op) {
        if (!task.execution.refined(COARSE, null)) return;
        CallStep step = CallStep.latest(task);
        boolean writes = op != Op.READ && op != Op.VOLATILE_READ;
        // A compare-and-set that keeps failing must leave no mark, or it would not be seen to be a busy-wait.
        if (Array.getLength(array) > LARGE)
            within(step, array, index / blockSize(array), writes, op == Op.ATOMIC ? 0 : 1);
        meetBuffers(step, array);
    }

    static void addRange(CallStep step, Object array, int from, int length, boolean writes) {
        if (length == 0) return;
        if (length > LARGE) step.task.execution.require(COARSE, null);
        boolean coarse = step.task.execution.refined(COARSE, null);
        if (coarse && Array.getLength(array) > LARGE) addBlocks(step, array, from, from + length, writes);
        else addElements(step, array, from, from + length, writes);
        if (coarse) meetBuffers(step, array);
    }

    /** For a call on a buffer, which may read or write any element. */
    static void addContent(CallStep step, Object array, boolean writes) {
        Heap heap = step.task.heap;
        step.task.execution.require(COARSE, null);
        Location content = heap.of(array, CONTENT);
        step.addAllOf(content, writes);
        if (!writes || content.state != null || heap.isNew(array)) return;
        content.state = array;
        int length = Array.getLength(array);
        if (length > LARGE) {
            for (int block = 0; block <= (length - 1) / blockSize(array); block++) save(heap, array, block);
        } else {
            ValueType type = ValueType.ofElements(array);
            for (int i = 0; i < length; i++) heap.save(heap.cell(array, type.elementOffset(i), type));
        }
    }

    private static void meetBuffers(CallStep step, Object array) {
        if (!(array instanceof Object[])) step.add(step.task.heap.of(array, CONTENT), false);
    }

    private static void addElements(CallStep step, Object array, int from, int to, boolean writes) {
        ValueType type = ValueType.ofElements(array);
        for (int i = from; i < to; i++) step.addCell(array, type.elementOffset(i), type, writes);
    }

    private static void addBlocks(CallStep step, Object array, int from, int to, boolean writes) {
        int size = blockSize(array);
        for (int start = from, end; start < to; start = end) {
            int block = start / size;
            end = Math.min(to, endOf(array, block));
            if (start == block * size && end == endOf(array, block)) {
                whole(step, array, block, writes);
            } else {
                addElements(step, array, start, end, writes);
                within(step, array, block, writes, 1);
            }
        }
    }

    private static void whole(CallStep step, Object array, int block, boolean writes) {
        Heap heap = step.task.heap;
        step.add(heap.of(array, BLOCK, block), writes);
        if (writes) save(heap, array, block);
        else step.add(heap.of(array, WITHIN_BLOCK, block), false);
    }

    private static void within(CallStep step, Object array, int block, boolean writes, long delta) {
        Heap heap = step.task.heap;
        step.add(heap.of(array, BLOCK, block), false);
        if (!writes) return;
        step.add(heap.of(array, WITHIN_BLOCK, block), Mode.UPDATE, delta);
        save(heap, array, block);
    }

    /** Blocks are restored after elements, so the copy must be older than every write. */
    private static void save(Heap heap, Object array, int block) {
        Location saved = heap.of(array, BLOCK, block);
        if (saved.state != null || heap.isNew(array)) return;
        int start = block * blockSize(array);
        int length = endOf(array, block) - start;
        Object copy = Array.newInstance(array.getClass().getComponentType(), length);
        System.arraycopy(array, start, copy, 0, length);
        saved.state = copy;
        heap.onUndo(() -> System.arraycopy(copy, 0, array, start, length));
    }

    /** About the square root of the length, which balances the blocks of a range against the elements at its ends. */
    private static int blockSize(Object array) {
        return 1 << ((Integer.SIZE - Integer.numberOfLeadingZeros(Array.getLength(array))) / 2);
    }

    private static int endOf(Object array, int block) {
        return (int) Math.min(Array.getLength(array), (block + 1L) * blockSize(array));
    }
}
