/** Puts an execution into a reader's terms: who did what, and where. */
@NullMarked
package dev.interloop.engine.report.story;

import org.jspecify.annotations.NullMarked;
