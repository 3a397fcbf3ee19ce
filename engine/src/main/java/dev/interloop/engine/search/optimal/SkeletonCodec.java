package dev.interloop.engine.search.optimal;

import dev.interloop.engine.search.IntList;
import dev.interloop.engine.search.Scratch;
import dev.interloop.engine.search.analysis.Dictionary;
import dev.interloop.engine.search.analysis.Skeleton;
import java.util.Arrays;

/** Packs a skeleton, and a list of its races, into a few bytes a step. */
final class SkeletonCodec {
    private static final int FLAG_BITS = 2;
    private static final int GUARD_BITS = 2;

    private final Dictionary dictionary;
    private byte[] bytes = new byte[1024];
    private byte[] input = {};
    private int at;
    private int[] lastPosition = {};

    SkeletonCodec(Dictionary dictionary) {
        this.dictionary = dictionary;
    }

    byte[] pack(Skeleton in, IntList races) {
        at = 0;
        put(races.size());
        for (int i = 0; i < races.size(); i++) put(races.get(i));
        put(in.steps);
        put(in.accesses);
        put(in.tasks);
        put(in.locations);
        put(in.executed);
        put(in.loops);
        for (int task = 0; task < in.tasks; task++) {
            put(in.name[task]);
            put(in.origin[task]);
            put(in.loop[task]);
            put(in.length[task]);
        }
        for (int location = 0; location < in.locations; location++) put(in.locationName[location]);
        lastPosition = Scratch.filled(lastPosition, in.tasks, 0);
        for (int step = 0; step < in.steps; step++) {
            int task = in.task[step];
            put(task);
            put(in.position[step] - lastPosition[task]);
            lastPosition[task] = in.position[step];
            put(dictionary.number(in.site[step]));
            put((long) (in.firstAccess[step + 1] - in.firstAccess[step]) << FLAG_BITS | in.flags[step]);
            for (int access = in.firstAccess[step]; access < in.firstAccess[step + 1]; access++) {
                put(in.location[access]);
                put((long) in.group[access] << GUARD_BITS | in.guard[access]);
                put(in.operand[access]);
                put(in.delta[access]);
            }
        }
        return Arrays.copyOf(bytes, at);
    }

    void unpack(byte[] packed, Skeleton out, IntList races) {
        input = packed;
        at = 0;
        races.clear();
        for (int count = nextInt(); count > 0; count--) races.add(nextInt());
        out.steps = nextInt();
        out.accesses = nextInt();
        out.tasks = nextInt();
        out.locations = nextInt();
        out.executed = nextInt();
        out.loops = nextInt();
        out.makeRoom(out.steps, out.accesses, out.tasks, out.locations);
        for (int task = 0; task < out.tasks; task++) {
            out.name[task] = nextInt();
            out.origin[task] = nextInt();
            out.loop[task] = nextInt();
            out.length[task] = nextInt();
        }
        for (int location = 0; location < out.locations; location++) out.locationName[location] = nextInt();
        lastPosition = Scratch.filled(lastPosition, out.tasks, 0);
        int access = 0;
        for (int step = 0; step < out.steps; step++) {
            int task = nextInt();
            out.task[step] = task;
            lastPosition[task] += nextInt();
            out.position[step] = lastPosition[task];
            out.site[step] = (int) dictionary.word(nextInt());
            int shape = nextInt();
            out.flags[step] = shape & ((1 << FLAG_BITS) - 1);
            out.firstAccess[step] = access;
            for (int end = access + (shape >> FLAG_BITS); access < end; access++) {
                out.location[access] = nextInt();
                int kind = nextInt();
                out.group[access] = kind >> GUARD_BITS;
                out.guard[access] = kind & ((1 << GUARD_BITS) - 1);
                out.operand[access] = next();
                out.delta[access] = next();
            }
        }
        out.firstAccess[out.steps] = access;
    }

    /** Zig-zag, then seven bits a byte. */
    private void put(long value) {
        if (at + 10 > bytes.length) bytes = Arrays.copyOf(bytes, 2 * bytes.length);
        long bits = (value << 1) ^ (value >> 63);
        for (; (bits & ~0x7FL) != 0; bits >>>= 7) bytes[at++] = (byte) (bits | 0x80);
        bytes[at++] = (byte) bits;
    }

    private int nextInt() {
        return (int) next();
    }

    private long next() {
        long bits = 0;
        for (int shift = 0; ; shift += 7) {
            byte part = input[at++];
            bits |= (part & 0x7FL) << shift;
            if (part >= 0) return (bits >>> 1) ^ -(bits & 1);
        }
    }
}
