package dev.interloop.engine.report.render;

import java.util.ArrayList;
import java.util.List;

/** Keeps text within a report's width, and keeps what a user's strings contain from disturbing the layout. */
public final class Lines {
    static final int WIDTH = 120;

    private static final String ELLIPSIS = "...";

    private Lines() {}

    /** Shows control characters, and those that change the direction of writing, as escapes. */
    static String visible(String text) {
        StringBuilder shown = new StringBuilder();
        text.codePoints().forEach(point -> {
            switch (Character.getType(point)) {
                case Character.CONTROL,
                        Character.FORMAT,
                        Character.SURROGATE,
                        Character.LINE_SEPARATOR,
                        Character.PARAGRAPH_SEPARATOR ->
                    shown.append(point == '\n' ? "\\n" : point == '\t' ? "\\t" : String.format("\\u%04x", point));
                default -> shown.appendCodePoint(point);
            }
        });
        return shown.toString();
    }

    public static String clip(String text) {
        return clip(text, WIDTH);
    }

    static String clip(String text, int width) {
        String shown = visible(text.length() > 2 * width ? text.substring(0, 2 * width) : text);
        if (shown.length() <= width) return shown;
        int end = width - ELLIPSIS.length();
        return shown.substring(0, Character.isHighSurrogate(shown.charAt(end - 1)) ? end - 1 : end) + ELLIPSIS;
    }

    /** Breaks at spaces where it can. What does not fit in so many lines is cut off. */
    public static List<String> wrap(String text, int maxLines) {
        List<String> lines = new ArrayList<>();
        String rest = clip(text, WIDTH * maxLines);
        while (rest.length() > WIDTH && lines.size() < maxLines - 1) {
            int space = rest.lastIndexOf(' ', WIDTH);
            int end = space > WIDTH / 3 ? space : Character.isLowSurrogate(rest.charAt(WIDTH)) ? WIDTH - 1 : WIDTH;
            lines.add(rest.substring(0, end));
            rest = "  " + rest.substring(end).stripLeading();
        }
        lines.add(clip(rest));
        return lines;
    }
}
