package dev.interloop.agent.bridge;

import org.jspecify.annotations.Nullable;

/** Keeps the classes that the agent generates, which are the same in every run of one agent on one JDK. */
public interface GeneratedClasses {
    byte @Nullable [] find(String name);

    /** Returns the code. */
    byte[] keep(String name, byte[] code);
}
