package dev.interloop.agent.bridge;

import org.jspecify.annotations.Nullable;

/** Keeps what the agent generates as it starts, which is the same in every run of one agent on one JDK. */
public interface GeneratedData {
    byte @Nullable [] find(String name);

    /** Returns the data. */
    byte[] keep(String name, byte[] data);
}
