/** Optimal EM-DPOR: exact race reversal, and an index of what has been run. */
@NullMarked
package dev.interloop.engine.search.optimal;

import org.jspecify.annotations.NullMarked;
