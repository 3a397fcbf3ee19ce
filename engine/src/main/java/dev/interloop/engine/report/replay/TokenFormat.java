package dev.interloop.engine.report.replay;

import dev.interloop.agent.runtime.Settings;
import dev.interloop.agent.trace.Departure;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import java.util.zip.DeflaterInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/** Version 1 of a token's text. {@code docs/reports.md} gives the layout. */
final class TokenFormat {
    private static final String VERSION = "1";
    private static final Pattern SHAPE = Pattern.compile("([1-9]\\d{0,3})\\.([A-Za-z0-9._~-]+)");
    private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();

    private static final int TIMERS_RACE = 1;
    private static final int TIMEOUTS_RACE = 2;
    private static final int FAIL_ON_DATA_RACE = 4;
    private static final int DEFLATED = 8;

    /** What follows a departure's task. */
    private static final int HAS_LANDMARK = 1;

    private static final int HAS_COUNT = 2;

    private static final int MAX_BODY_BYTES = 1 << 24;
    private static final int MAX_QUOTED = 60;

    private TokenFormat() {}

    static String write(Token token) {
        byte[] body = body(token);
        byte[] deflated = deflate(body);
        boolean shorter = deflated.length < body.length;
        byte[] stored = shorter ? deflated : body;
        int flags = (token.settings().timersRace() ? TIMERS_RACE : 0)
                | (token.settings().timeoutsRace() ? TIMEOUTS_RACE : 0)
                | (token.failOnDataRace() ? FAIL_ON_DATA_RACE : 0)
                | (shorter ? DEFLATED : 0);
        ByteBuffer bytes = ByteBuffer.allocate(1 + stored.length + Integer.BYTES);
        bytes.put((byte) flags).put(stored).putInt(checksum(bytes.array()));
        return VERSION + "." + BASE64.encodeToString(bytes.array());
    }

    private static byte[] body(Token token) {
        int room = 96
                + Integer.BYTES * token.refinements().size()
                + 12 * token.departures().size();
        ByteBuffer out = ByteBuffer.allocate(room);
        out.putInt(token.test()).putShort(token.symptom()).putInt(token.fingerprint());
        putNumbers(
                out,
                token.settings().seed(),
                token.settings().maxSteps(),
                token.blamed().size());
        for (Bookmark step : token.blamed()) {
            putNumbers(out, step.task(), step.count());
            out.putShort((short) step.landmark());
        }
        putNumbers(out, token.refinements().size());
        token.refinements().forEach(out::putInt);
        int landmark = 0;
        for (Departure departure : token.departures()) {
            int follows =
                    (departure.landmark() == landmark ? 0 : HAS_LANDMARK) | (departure.count() == 1 ? 0 : HAS_COUNT);
            putNumbers(out, (long) departure.task() << 2 | follows);
            landmark = departure.landmark();
            if ((follows & HAS_LANDMARK) != 0) out.putShort((short) landmark);
            if ((follows & HAS_COUNT) != 0) putNumbers(out, departure.count());
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    static Token read(String text) throws Token.Unreadable {
        Matcher shape = SHAPE.matcher(text);
        if (!shape.matches()) throw damaged(text, "it does not have the form 1.<letters and digits>");
        if (!shape.group(1).equals(VERSION)) {
            throw new Token.Unreadable("the replay token has format version " + shape.group(1) + ", and this Interloop"
                    + " reads version " + VERSION + ". Either the token is damaged, or it needs a newer Interloop");
        }
        try {
            byte[] bytes = Base64.getUrlDecoder().decode(shape.group(2));
            int end = bytes.length - Integer.BYTES;
            // Base64 ignores some bits of its last character.
            boolean intact = end > 0 && BASE64.encodeToString(bytes).equals(shape.group(2));
            if (!intact || ByteBuffer.wrap(bytes).getInt(end) != checksum(bytes)) {
                throw damaged(text, "its checksum does not match");
            }
            byte[] stored = Arrays.copyOfRange(bytes, 1, end);
            return readBody(ByteBuffer.wrap((bytes[0] & DEFLATED) == 0 ? stored : inflate(stored)), bytes[0]);
        } catch (IllegalArgumentException | BufferUnderflowException | ArithmeticException | IOException e) {
            throw damaged(text, "it cannot be decoded");
        }
    }

    private static Token readBody(ByteBuffer in, int flags) {
        int test = in.getInt();
        short symptom = in.getShort();
        int fingerprint = in.getInt();
        Settings settings =
                new Settings(number(in), count(in), (flags & TIMERS_RACE) != 0, (flags & TIMEOUTS_RACE) != 0);
        List<Bookmark> blamed = new ArrayList<>();
        for (int left = count(in); left > 0; left--) {
            int task = count(in);
            int count = count(in);
            blamed.add(new Bookmark(task, Short.toUnsignedInt(in.getShort()), count));
        }
        List<Integer> refinements = new ArrayList<>();
        for (int left = count(in); left > 0; left--) refinements.add(in.getInt());
        List<Departure> departures = new ArrayList<>();
        for (int landmark = 0; in.hasRemaining(); ) {
            long head = number(in);
            if ((head & HAS_LANDMARK) != 0) landmark = Short.toUnsignedInt(in.getShort());
            departures.add(
                    new Departure(landmark, (head & HAS_COUNT) == 0 ? 1 : count(in), Math.toIntExact(head >>> 2)));
        }
        boolean failOnDataRace = (flags & FAIL_ON_DATA_RACE) != 0;
        return new Token(test, settings, failOnDataRace, refinements, departures, symptom, fingerprint, blamed);
    }

    private static Token.Unreadable damaged(String text, String why) {
        String quoted = text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text;
        return new Token.Unreadable(
                "the replay token \"" + quoted + "\" is damaged: " + why + ". Copy all of it again from the report");
    }

    /** Of all bytes but the last four. */
    private static int checksum(byte[] bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, bytes.length - Integer.BYTES);
        return (int) crc.getValue();
    }

    /** Unsigned LEB128. */
    private static void putNumbers(ByteBuffer out, long... numbers) {
        for (long number : numbers) {
            long rest = number;
            for (; (rest & ~0x7FL) != 0; rest >>>= 7) out.put((byte) (rest | 0x80));
            out.put((byte) rest);
        }
    }

    private static long number(ByteBuffer in) {
        long number = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = in.get();
            number |= (next & 0x7FL) << shift;
            if (next >= 0) return number;
        }
    }

    private static int count(ByteBuffer in) {
        return Math.toIntExact(number(in));
    }

    private static byte[] deflate(byte[] body) {
        Deflater deflater = new Deflater(Deflater.BEST_COMPRESSION, true);
        try (InputStream in = new DeflaterInputStream(new ByteArrayInputStream(body), deflater)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            deflater.end();
        }
    }

    private static byte[] inflate(byte[] stored) throws IOException {
        Inflater inflater = new Inflater(true);
        try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(stored), inflater)) {
            return in.readNBytes(MAX_BODY_BYTES);
        } finally {
            inflater.end();
        }
    }
}
