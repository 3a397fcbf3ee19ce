/** Explores one test: its options, its budget and its verdict. */
@NullMarked
package dev.interloop.engine;

import org.jspecify.annotations.NullMarked;
