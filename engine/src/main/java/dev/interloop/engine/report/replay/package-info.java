/** The token that stands for one execution. */
@NullMarked
package dev.interloop.engine.report.replay;

import org.jspecify.annotations.NullMarked;
