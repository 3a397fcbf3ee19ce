package dev.interloop.agent.rewrite;

import dev.interloop.agent.trace.Op;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One rewritten class as bytes: its code, and all that rewriting it has added to its {@link ClassSites} and to
 * {@link Sites}. A text is written out the first time, and after that as its number.
 */
final class CacheEntry {
    private static final int NULL = -1;
    private static final int NEW_TEXT = -2;
    private static final int IS_STATIC = 1;
    private static final int ADDS = 2;
    private static final int ROOM_FOR_NUMBERS = 32;

    /** Apart, since the types need the bridge, whose own classes are entries. */
    private static final class Types {
        static final ValueType[] ALL = ValueType.values();
    }

    private final Map<String, Integer> numbers = new HashMap<>();
    private final List<String> texts = new ArrayList<>();
    private ByteBuffer bytes;

    private CacheEntry(ByteBuffer bytes) {
        this.bytes = bytes;
    }

    /** The entry begins with its length and its key. */
    static ByteBuffer encode(String key, byte[] code, ClassSites holder, List<Site> sites) {
        CacheEntry out = new CacheEntry(ByteBuffer.allocate(2 * code.length + ROOM_FOR_NUMBERS));
        out.bytes.putInt(0);
        out.put(key).putInt(code.length);
        out.room(code.length).put(code);
        out.put(holder.sourceFile)
                .put((byte) (holder.hasUncompilableMethod ? 1 : 0))
                .put((byte) (holder.lostModifier ? 1 : 0))
                .putInt(holder.fields.size());
        for (Map.Entry<String, Integer> field : holder.fields.entrySet()) {
            out.put(field.getKey()).putInt(field.getValue());
        }
        out.room(0).putInt(sites.size());
        for (Site site : sites) {
            Site.FieldName field = site.field;
            int flags = (field != null && field.isStatic() ? IS_STATIC : 0) | (site.adds ? ADDS : 0);
            out.put(field == null ? null : field.owner());
            out.put(field == null ? null : field.name());
            out.put(site.method).putInt(site.id).putInt(site.line);
            out.bytes
                    .put((byte) site.op.ordinal())
                    .put((byte) site.type.ordinal())
                    .put((byte) flags);
        }
        out.bytes.putInt(0, out.bytes.position());
        return ByteBuffer.wrap(Arrays.copyOf(out.bytes.array(), out.bytes.position()));
    }

    /** Takes the next entry from several that follow each other. */
    static ByteBuffer next(ByteBuffer entries) {
        ByteBuffer entry = entries.slice(entries.position(), entries.getInt(entries.position()));
        entries.position(entries.position() + entry.limit());
        return entry;
    }

    static String key(ByteBuffer entry) {
        return reader(entry).text();
    }

    /** Has the effects that rewriting the class had, and returns its code. */
    static byte[] decode(ByteBuffer entry, ClassSites holder) {
        CacheEntry in = reader(entry);
        in.text();
        byte[] code = new byte[in.bytes.getInt()];
        in.bytes.get(code);
        holder.sourceFile = in.textOrNull();
        holder.hasUncompilableMethod = in.bytes.get() != 0;
        holder.lostModifier = in.bytes.get() != 0;
        for (int fields = in.bytes.getInt(); fields > 0; fields--) holder.fields.put(in.text(), in.bytes.getInt());
        for (int sites = in.bytes.getInt(); sites > 0; sites--) Sites.restore(in.site(holder));
        return code;
    }

    private static CacheEntry reader(ByteBuffer entry) {
        return new CacheEntry(entry.duplicate().position(Integer.BYTES));
    }

    private Site site(ClassSites holder) {
        String owner = textOrNull();
        String name = textOrNull();
        String method = text();
        int id = bytes.getInt();
        int line = bytes.getInt();
        Op op = Op.of(bytes.get());
        ValueType type = Types.ALL[bytes.get()];
        int flags = bytes.get();
        Site.FieldName field =
                owner == null || name == null ? null : new Site.FieldName(owner, name, (flags & IS_STATIC) != 0);
        return new Site(id, holder, method, line, op, type, field, (flags & ADDS) != 0);
    }

    /** Leaves room for a few numbers after the text. */
    private ByteBuffer put(@Nullable String text) {
        if (text == null) return room(0).putInt(NULL);
        Integer known = numbers.putIfAbsent(text, numbers.size());
        if (known != null) return room(0).putInt(known);
        byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
        return room(encoded.length).putInt(NEW_TEXT).putInt(encoded.length).put(encoded);
    }

    private ByteBuffer room(int size) {
        if (bytes.remaining() < size + ROOM_FOR_NUMBERS) {
            bytes = ByteBuffer.allocate(2 * bytes.capacity() + size).put(bytes.flip());
        }
        return bytes;
    }

    private String text() {
        return Objects.requireNonNull(textOrNull());
    }

    private @Nullable String textOrNull() {
        int number = bytes.getInt();
        if (number != NEW_TEXT) return number == NULL ? null : texts.get(number);
        byte[] encoded = new byte[bytes.getInt()];
        bytes.get(encoded);
        String text = new String(encoded, StandardCharsets.UTF_8);
        texts.add(text);
        return text;
    }
}
