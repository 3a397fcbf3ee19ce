/** EM-DPOR as Maiya, Gupta, Kanade and Majumdar published it, and the DPOR that they compare it with. */
@NullMarked
package dev.interloop.engine.search.paper;

import org.jspecify.annotations.NullMarked;
