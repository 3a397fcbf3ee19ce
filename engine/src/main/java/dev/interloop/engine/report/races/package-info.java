/** Finds data races by the happens-before order of the Java memory model. */
@NullMarked
package dev.interloop.engine.report.races;

import org.jspecify.annotations.NullMarked;
