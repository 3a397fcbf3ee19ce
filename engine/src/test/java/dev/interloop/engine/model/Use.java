package dev.interloop.engine.model;

import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Mode;
import java.util.Locale;

/**
 * What a {@link Verb#STEP} does to one of its objects, written {@code object.use}. Together these give a step any mix
 * of modes, guards and deltas, as a model of some synchroniser might. A use whose guard fails changes nothing.
 */
enum Use {
    LOOK(Mode.READ, Guard.NONE, 0, 0),
    ADD(Mode.UPDATE, Guard.NONE, 0, 1),
    SUBTRACT(Mode.UPDATE, Guard.NONE, 0, -1),
    PUT(Mode.WRITE, Guard.NONE, 0, 1),
    SPOIL(Mode.WRITE, Guard.NONE, 0, -1),
    TAKE(Mode.WRITE, Guard.AT_LEAST, 1, -1),
    TAKE_TWO(Mode.WRITE, Guard.AT_LEAST, 2, -2),
    /** Lets whoever has the next ticket go. */
    PASS_ON(Mode.WRITE, Guard.AT_LEAST, 1, 1),
    AWAIT(Mode.READ, Guard.AT_LEAST, 1, 0),
    /** Blocks only once another step has lowered the level. */
    ENTER(Mode.READ, Guard.AT_LEAST, 0, 0),
    WATCH(Mode.READ, Guard.DIFFERS, 0, 0);

    final Mode mode;
    final Guard guard;
    final int operand;
    final int delta;

    Use(Mode mode, Guard guard, int operand, int delta) {
        this.mode = mode;
        this.guard = guard;
        this.operand = operand;
        this.delta = delta;
    }

    static Use in(String word) {
        return valueOf(word.substring(word.indexOf('.') + 1).toUpperCase(Locale.ROOT));
    }

    static String objectIn(String word) {
        return word.split("\\.")[0];
    }

    String on(String object) {
        return object + "." + name().toLowerCase(Locale.ROOT);
    }
}
