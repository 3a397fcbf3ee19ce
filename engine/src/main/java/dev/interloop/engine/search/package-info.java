/** Decides which executions to run. It sees a program only as schedules and traces. */
@NullMarked
package dev.interloop.engine.search;

import org.jspecify.annotations.NullMarked;
