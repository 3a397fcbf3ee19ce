package dev.interloop.engine.report.races;

/** Two steps of one trace that access the same plain memory, one of them to write, with nothing to order them. */
public record DataRace(int first, int second, int location) {}
