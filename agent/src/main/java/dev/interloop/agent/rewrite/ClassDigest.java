package dev.interloop.agent.rewrite;

import dev.interloop.agent.trace.Hashing;
import java.util.zip.CRC32;
import org.objectweb.asm.ClassReader;

/** A hash of a class file that ignores the order of its methods, which the JVM shuffles when it retransforms. */
final class ClassDigest {
    /** The flags, name and type of a member; and the flags, name and superclass of a class. */
    private static final int HEAD_BYTES = 6;

    private ClassDigest() {}

    static long of(byte[] bytes) {
        ClassReader reader = new ClassReader(bytes);
        int at = reader.header + HEAD_BYTES;
        at += 2 + 2 * reader.readUnsignedShort(at);
        int fields = reader.readUnsignedShort(at);
        for (at += 2; fields > 0; fields--) at = endOfMember(reader, at);
        int methods = reader.readUnsignedShort(at);
        at += 2;
        long digest = hash(bytes, 0, at);
        for (; methods > 0; methods--) {
            int end = endOfMember(reader, at);
            digest += hash(bytes, at, end);
            at = end;
        }
        return digest + hash(bytes, at, bytes.length);
    }

    private static int endOfMember(ClassReader reader, int start) {
        int at = start + HEAD_BYTES + 2;
        for (int attributes = reader.readUnsignedShort(start + HEAD_BYTES); attributes > 0; attributes--) {
            at += 2 + Integer.BYTES + reader.readInt(at + 2);
        }
        return at;
    }

    private static long hash(byte[] bytes, int from, int to) {
        CRC32 sum = new CRC32();
        sum.update(bytes, from, to - from);
        return Hashing.mix(sum.getValue(), to - from);
    }
}
