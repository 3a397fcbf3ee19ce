package dev.interloop.android;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A small Handler program. Looper 0 is the main looper and looper 1 a HandlerThread's; handlers 0 and 1 belong to one
 * of them, and handler 2 to the other.
 *
 * @param threads what each thread does
 * @param bodies what each message does. The first half may post the second, which posts nothing, so all programs end
 */
record Script(List<List<Action>> threads, List<List<Action>> bodies, int busyLooper, boolean timersRace) {
    static final int BODIES = 4;
    static final int HANDLERS = 3;
    static final int VARIABLES = 2;

    enum Verb {
        READ,
        WRITE,
        POST,
        POST_DELAYED,
        /** At a time that counts from the start of the program, and so may have passed. */
        POST_AT,
        POST_AT_FRONT,
        REMOVE,
        REMOVE_ALL,
        HAS,
        QUIT,
        QUIT_SAFELY,
        JOIN_LOOPER,
        SLEEP,
        UPTIME,
        POST_BARRIER,
        /** Removes the first barrier, if it is there. */
        REMOVE_BARRIER,
        ADD_IDLE_HANDLER
    }

    /**
     * One call.
     *
     * @param target a handler, or a variable
     * @param body which message it is about
     * @param runnable whether that message is a Runnable, or else has a {@code what}
     * @param tagged whether the call passes the program's one token
     * @param number milliseconds, or the value to write
     */
    record Action(Verb verb, int target, int body, boolean runnable, boolean tagged, int number) {
        @Override
        public String toString() {
            return switch (verb) {
                case READ -> "READ v" + target;
                case WRITE -> "WRITE v" + target + "=" + number;
                case QUIT, QUIT_SAFELY, JOIN_LOOPER, UPTIME -> verb.name();
                default ->
                    verb + " h" + target + (runnable ? " r" : " m") + body + (tagged ? " tagged " : " ") + number;
            };
        }
    }

    int looperOf(int handler) {
        return handler < 2 ? busyLooper : 1 - busyLooper;
    }

    static boolean isAsynchronous(int handler) {
        return handler == 1;
    }

    static Script random(long seed) {
        return new Generator(new SplittableRandom(seed)).script();
    }

    /** Each program draws on a few features only, so that they meet each other often. */
    private static final class Generator {
        private static final List<List<Verb>> FEATURES = List.of(
                List.of(Verb.POST_DELAYED, Verb.POST_DELAYED),
                List.of(Verb.POST_DELAYED, Verb.POST_DELAYED, Verb.SLEEP, Verb.UPTIME),
                List.of(Verb.POST_DELAYED, Verb.POST_AT),
                List.of(Verb.POST_AT_FRONT, Verb.POST_AT_FRONT),
                List.of(Verb.POST_AT_FRONT, Verb.REMOVE),
                List.of(Verb.REMOVE, Verb.REMOVE, Verb.HAS),
                List.of(Verb.REMOVE, Verb.REMOVE_ALL, Verb.POST_DELAYED),
                List.of(Verb.QUIT, Verb.QUIT_SAFELY),
                List.of(Verb.QUIT, Verb.QUIT_SAFELY, Verb.JOIN_LOOPER, Verb.POST_DELAYED),
                List.of(Verb.POST_BARRIER, Verb.REMOVE_BARRIER),
                List.of(Verb.ADD_IDLE_HANDLER));

        private final SplittableRandom random;
        private final List<Verb> verbs = new ArrayList<>(List.of(Verb.POST, Verb.POST));
        private int values;

        Generator(SplittableRandom random) {
            this.random = random;
            for (int i = random.nextInt(2, 4); i > 0; i--) verbs.addAll(FEATURES.get(random.nextInt(FEATURES.size())));
        }

        Script script() {
            List<List<Action>> threads = new ArrayList<>();
            int count = random.nextInt(1, 4);
            for (int i = 0; i < count; i++) threads.add(thread(count == 1 ? 4 : random.nextInt(1, 6 - count)));
            List<List<Action>> bodies = new ArrayList<>();
            for (int body = 0; body < BODIES; body++) bodies.add(body(body < BODIES / 2));
            return new Script(
                    threads, bodies, verbs.contains(Verb.QUIT) ? 1 : random.nextInt(2), random.nextInt(3) > 0);
        }

        /** At most two sleeps: a third would no longer race, which is Interloop's rule and none of Android's. */
        private List<Action> thread(int length) {
            List<Action> actions = new ArrayList<>();
            while (actions.size() < length) {
                Action action = random.nextInt(6) == 0 ? access() : call(0);
                if (action.verb != Verb.SLEEP || actions.size() < 2) actions.add(action);
            }
            return actions;
        }

        private List<Action> body(boolean mayPost) {
            List<Action> actions = new ArrayList<>();
            for (int i = random.nextInt(3); i > 0; i--) actions.add(access());
            for (int i = random.nextInt(mayPost ? 3 : 2); i > 0; i--) {
                Action call = call(BODIES / 2);
                boolean posts = call.verb.name().startsWith("POST") || call.verb == Verb.ADD_IDLE_HANDLER;
                if (call.verb == Verb.SLEEP || call.verb == Verb.JOIN_LOOPER || (posts && !mayPost)) continue;
                actions.add(random.nextInt(actions.size() + 1), call);
            }
            return actions;
        }

        private Action access() {
            Verb verb = random.nextBoolean() ? Verb.READ : Verb.WRITE;
            return new Action(verb, random.nextInt(3) / 2, 0, false, false, ++values);
        }

        private Action call(int firstBody) {
            Verb verb = verbs.get(random.nextInt(verbs.size()));
            boolean looks = verb == Verb.REMOVE || verb == Verb.HAS;
            int handler = Math.max(0, random.nextInt(-4, HANDLERS));
            int body = random.nextInt(looks ? 0 : firstBody, BODIES);
            // Mostly one form for each body, or a removal would seldom find anything.
            boolean runnable = (body % 2 == 0) ^ (random.nextInt(8) == 0);
            return new Action(verb, handler, body, runnable, random.nextInt(4) == 0, 10 * random.nextInt(1, 4));
        }
    }
}
