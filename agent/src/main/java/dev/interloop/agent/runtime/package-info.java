/** Runs one execution: tasks, the scheduler, locations, virtual time and the state reset. It knows no primitive. */
@NullMarked
package dev.interloop.agent.runtime;

import org.jspecify.annotations.NullMarked;
