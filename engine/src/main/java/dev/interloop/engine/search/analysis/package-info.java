/** What every systematic search needs to know about one trace: its shared steps, their order and their races. */
@NullMarked
package dev.interloop.engine.search.analysis;

import org.jspecify.annotations.NullMarked;
