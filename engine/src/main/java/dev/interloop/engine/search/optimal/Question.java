package dev.interloop.engine.search.optimal;

import org.jspecify.annotations.Nullable;

/** What a node of the index asks a prefix. Many nodes share a question, which remembers its latest answer. */
final class Question {
    enum Kind {
        /** Which step is the write at some depth of a location's history? */
        WRITER,
        /** At which depth of a location's history does the step at some position stand? */
        DEPTH,
        /** What is the version of the step at some position? */
        VERSION
    }

    private final Kind kind;
    /** A position, or for {@link Kind#WRITER} a depth. */
    private final long subject;

    private final int locationName;

    private @Nullable Prefix asked;
    private long answer;
    private int frontier;

    Question(Kind kind, long subject, int locationName) {
        this.kind = kind;
        this.subject = subject;
        this.locationName = locationName;
    }

    boolean wasPutTo(Prefix prefix) {
        return asked == prefix;
    }

    long putTo(Prefix prefix) {
        if (asked == prefix) return answer;
        asked = prefix;
        answer = switch (kind) {
            case WRITER -> prefix.writerAt(locationName, (int) subject);
            case DEPTH -> prefix.depthAt(subject, locationName);
            case VERSION -> prefix.versionAt(subject);
        };
        frontier = answer == Prefix.OPEN && kind == Kind.DEPTH ? prefix.frontier(locationName) : 0;
        return answer;
    }

    /**
     * Whether an execution that gave some answer may contain a prefix. What is shared in one execution can be private
     * in the next, so {@link Prefix#OTHER} rules little out.
     */
    boolean allows(long given, Prefix prefix) {
        if (given == putTo(prefix)) return true;
        boolean open = answer == Prefix.OPEN;
        return switch (kind) {
            case WRITER -> given == Prefix.OTHER || (open && !prefix.accountsFor(given, locationName));
            case DEPTH -> given == Prefix.OTHER || (answer < 0 && given >= frontier);
            case VERSION -> open;
        };
    }
}
