/** What every part of a report asks of a trace and of its stacks. */
@NullMarked
package dev.interloop.engine.report.steps;

import org.jspecify.annotations.NullMarked;
