/** Interloop's public API. Every other package is internal, and may change in any release. */
@NullMarked
package dev.interloop;

import org.jspecify.annotations.NullMarked;
