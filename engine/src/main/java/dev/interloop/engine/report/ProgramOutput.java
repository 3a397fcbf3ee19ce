package dev.interloop.engine.report;

import dev.interloop.agent.bridge.Internals;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Holds back what executions print, so that of a whole search only one execution's output is shown. What other threads
 * print passes through.
 */
public final class ProgramOutput implements AutoCloseable {
    private static final int MAX_BYTES = 1 << 20;

    /** Static, because a logger may keep a stream from an earlier exploration. */
    private static volatile @Nullable ProgramOutput active;

    private record Chunk(PrintStream target, byte[] bytes) {}

    /** The end of one execution's output. */
    private static final class Transcript {
        final Deque<Chunk> chunks = new ArrayDeque<>();
        long bytes;
        long dropped;
    }

    private final PrintStream out = System.out;
    private final PrintStream err = System.err;
    private Transcript current = new Transcript();
    private @Nullable Transcript kept;

    /** Takes over {@code System.out} and {@code System.err} until it is closed. */
    public ProgramOutput() {
        System.setOut(diverting(out));
        System.setErr(diverting(err));
        active = this;
    }

    private static PrintStream diverting(PrintStream target) {
        OutputStream fork = new OutputStream() {
            @Override
            public void write(int single) {
                write(new byte[] {(byte) single}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) {
                ProgramOutput output = active;
                if (output == null || Internals.JVM.getOwner() != Thread.currentThread()) {
                    target.write(bytes, offset, length);
                    target.flush();
                } else if (length > 0) {
                    output.add(new Chunk(target, Arrays.copyOfRange(bytes, offset, offset + length)));
                }
            }
        };
        return new PrintStream(fork, false, charsetOf(target));
    }

    private static Charset charsetOf(PrintStream stream) {
        try {
            return (Charset) PrintStream.class.getMethod("charset").invoke(stream);
        } catch (ReflectiveOperationException beforeJava18) {
            return Charset.defaultCharset();
        }
    }

    private void add(Chunk chunk) {
        current.chunks.add(chunk);
        current.bytes += chunk.bytes.length;
        while (current.bytes - current.dropped > MAX_BYTES) current.dropped += current.chunks.remove().bytes.length;
    }

    /** Call before each execution. */
    public void begin() {
        if (current == kept || current.bytes > 0) current = new Transcript();
    }

    /** Makes the latest execution's output the one that is shown. */
    public void keep() {
        kept = current;
    }

    public void keepIfFirst() {
        if (kept == null) keep();
    }

    /** Gives the streams back, and shows the output that was kept. */
    @Override
    public void close() {
        active = null;
        System.setOut(out);
        System.setErr(err);
        if (kept == null) return;
        if (kept.dropped > 0) out.println("  ... (the first " + kept.dropped + " bytes of output are left out)");
        for (Chunk chunk : kept.chunks) chunk.target.write(chunk.bytes, 0, chunk.bytes.length);
        Chunk last = kept.chunks.peekLast();
        // The summary must begin a line.
        if (last != null && last.bytes[last.bytes.length - 1] != '\n') last.target.println();
        out.flush();
        err.flush();
    }
}
