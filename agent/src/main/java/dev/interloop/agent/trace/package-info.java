/** The seam between the search and whatever runs executions: a schedule goes in, a trace comes out. */
@NullMarked
package dev.interloop.agent.trace;

import org.jspecify.annotations.NullMarked;
