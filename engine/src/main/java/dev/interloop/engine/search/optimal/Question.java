package dev.interloop.engine.search.optimal;

import org.jspecify.annotations.Nullable;

/** What a node of the index asks a prefix. Many nodes share a question, which remembers its latest answer. */
abstract class Question {
    private @Nullable Prefix asked;
    private long answer;

    final boolean wasPutTo(Prefix prefix) {
        return asked == prefix;
    }

    final long putTo(Prefix prefix) {
        if (asked != prefix) {
            asked = prefix;
            answer = ask(prefix);
        }
        return answer;
    }

    abstract long ask(Prefix prefix);

    /** Whether an execution that gave some answer may contain a prefix. */
    abstract boolean allows(long given, Prefix prefix);

    /** What is the version of the step at some position? It has many answers, so it is the last resort. */
    static final class Version extends Question {
        private final long position;

        Version(long position) {
            this.position = position;
        }

        @Override
        long ask(Prefix prefix) {
            return prefix.versionAt(position);
        }

        @Override
        boolean allows(long given, Prefix prefix) {
            long own = putTo(prefix);
            return own == given || own == Prefix.OPEN;
        }
    }

    /** In the run at some depth of a location's history, which {@link Member} comes after some task? */
    static final class NextMember extends Question {
        private final int locationName;
        private final int depth;
        private final int after;

        /** Whether the latest prefix has the whole run, so that no execution which contains it has more members. */
        private boolean closed;

        NextMember(int locationName, int depth, int after) {
            this.locationName = locationName;
            this.depth = depth;
            this.after = after;
        }

        @Override
        long ask(Prefix prefix) {
            int location = prefix.locationNamed(locationName);
            if (location < 0) return Prefix.OPEN;
            long member = prefix.memberAfter(location, depth, after);
            closed = (member != Member.NONE && Member.writes(member)) || prefix.goesDeeper(location, depth);
            return member;
        }

        @Override
        boolean allows(long given, Prefix prefix) {
            long own = putTo(prefix);
            // What is shared in one execution can be private in the next, which then says nothing about it.
            if (given == own || given == Prefix.OPEN || own == Prefix.OPEN) return true;
            if (closed || given == Member.NONE) return false;
            if (own != Member.NONE) {
                int order = Integer.compare(Member.taskName(given), Member.taskName(own));
                boolean lacksOne = Member.isLast(given) && (order < 0 || !Member.isLast(own));
                if (Member.writes(given) || order > 0 || lacksOne) return false;
                if (Member.position(given) == Member.position(own)) return true;
            }
            return !prefix.hasStepAt(Member.position(given));
        }
    }
}
