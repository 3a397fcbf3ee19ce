package dev.interloop.benchmark;

import java.util.Collections;
import java.util.Locale;

/** A Markdown table. */
final class Table {
    private final StringBuilder text = new StringBuilder();

    Table(String... headings) {
        row((Object[]) headings);
        row(Collections.nCopies(headings.length, "---").toArray());
    }

    /** A double is shown with three significant digits, or as a dash if it is not a number. */
    void row(Object... cells) {
        for (Object cell : cells)
            text.append("| ")
                    .append(cell instanceof Double value ? number(value) : cell)
                    .append(' ');
        text.append("|\n");
    }

    static String number(double value) {
        if (!Double.isFinite(value)) return "-";
        int decimals = Math.abs(value) >= 100 ? 0 : Math.abs(value) >= 10 ? 1 : 2;
        return String.format(Locale.ROOT, "%,." + decimals + "f", value);
    }

    static String count(double value) {
        return String.format(Locale.ROOT, "%,.0f", value);
    }

    @Override
    public String toString() {
        return text.toString().stripTrailing();
    }
}
