/** Turns a failing execution into something that a person can read and replay. */
@NullMarked
package dev.interloop.engine.report;

import org.jspecify.annotations.NullMarked;
