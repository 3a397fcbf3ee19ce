/** Attaches to the JVM and keeps its classes rewritten. */
@NullMarked
package dev.interloop.agent;

import org.jspecify.annotations.NullMarked;
