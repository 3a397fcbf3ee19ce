package dev.interloop.engine.model;

import dev.interloop.agent.trace.Guard;
import dev.interloop.agent.trace.Mode;

/** Hears what a step of the machine does. */
interface Effects {
    Effects IGNORED = new Effects() {};

    default void access(int object, Mode mode, Guard guard, long operand, long delta) {}

    default void spawn(int task) {}

    default void observeOrder(int loop) {}
}
