package dev.interloop.agent.runtime;

/** What an execution depends on besides its schedule. The attributes of the same names describe each. */
public record Settings(long seed, int maxSteps, boolean timersRace, boolean timeoutsRace) {}
