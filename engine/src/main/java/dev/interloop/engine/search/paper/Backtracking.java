package dev.interloop.engine.search.paper;

/** Adds choices to the search stack, so that a later execution runs a race the other way round. */
interface Backtracking {
    void reverse(Race race);
}
