/** Runs a failing test again, to shrink its schedule and to find the steps whose order matters. */
@NullMarked
package dev.interloop.engine.report.cause;

import org.jspecify.annotations.NullMarked;
