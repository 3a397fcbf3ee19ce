package dev.interloop.engine.report.render;

/** Builds markup in which text can only ever be text. */
final class Html {
    private final StringBuilder out = new StringBuilder();

    /** The attributes come as names and values in turn. The tag and the names must be constants. */
    Html open(String tag, String... attributes) {
        out.append('<').append(tag);
        for (int i = 0; i < attributes.length; i += 2) {
            if (attributes[i + 1].isEmpty()) continue;
            out.append(' ').append(attributes[i]).append("=\"");
            text(attributes[i + 1]).out.append('"');
        }
        out.append('>');
        return this;
    }

    Html close(String tag) {
        out.append("</").append(tag).append('>');
        return this;
    }

    Html element(String tag, String cssClass, String text) {
        return open(tag, "class", cssClass).text(text).close(tag);
    }

    Html text(String text) {
        for (char each : Lines.visible(text).toCharArray()) {
            if ("<>&\"'".indexOf(each) >= 0) out.append("&#").append((int) each).append(';');
            else out.append(each);
        }
        return this;
    }

    /** Text in which what stands between backticks is code. */
    Html prose(String text) {
        String[] parts = text.split("`", -1);
        if (parts.length % 2 == 0) return text(text);
        for (int i = 0; i < parts.length; i++) {
            if (i % 2 == 0) text(parts[i]);
            else element("code", "", parts[i]);
        }
        return this;
    }

    /** For Interloop's own markup, styles and script. */
    Html trusted(String markup) {
        out.append(markup);
        return this;
    }

    @Override
    public String toString() {
        return out.toString();
    }
}
