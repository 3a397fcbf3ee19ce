package dev.interloop.engine.report.render;

import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes maps, lists, strings, numbers and null as JSON. The output is ASCII, so no encoding can damage it. */
public final class Json {
    private static final String INDENT = "  ";

    private final StringBuilder out = new StringBuilder();

    private Json() {}

    public static String of(Object value) {
        Json json = new Json();
        json.write(value, "\n");
        return json.out.append('\n').toString();
    }

    /** An object with these names and values in turn, in this order. */
    public static Map<String, @Nullable Object> object(@Nullable Object... members) {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        for (int i = 0; i < members.length; i += 2) object.put(String.valueOf(members[i]), members[i + 1]);
        return object;
    }

    private void write(@Nullable Object value, String newLine) {
        if (value instanceof Map<?, ?> object) {
            writeAll('{', object.entrySet(), '}', newLine);
        } else if (value instanceof Map.Entry<?, ?> member) {
            quote(String.valueOf(member.getKey()));
            out.append(": ");
            write(member.getValue(), newLine);
        } else if (value instanceof List<?> array) {
            writeAll('[', array, ']', newLine);
        } else if (value == null || value instanceof Number) {
            out.append(value);
        } else {
            quote(value.toString());
        }
    }

    private void writeAll(char open, Collection<?> items, char close, String newLine) {
        out.append(open);
        String separator = "";
        for (Object item : items) {
            out.append(separator).append(newLine).append(INDENT);
            write(item, newLine + INDENT);
            separator = ",";
        }
        out.append(items.isEmpty() ? "" : newLine).append(close);
    }

    private void quote(String text) {
        out.append('"');
        for (int i = 0; i < text.length(); i++) {
            char each = text.charAt(i);
            if (each == '"' || each == '\\') out.append('\\').append(each);
            else if (each == '\n') out.append("\\n");
            else if (each < ' ' || each > '~')
                out.append("\\u").append(HexFormat.of().toHexDigits(each));
            else out.append(each);
        }
        out.append('"');
    }
}
