/** Shared state in JDK classes that have no hooks of their own, and the ways from there back into the program. */
@NullMarked
package dev.interloop.agent.model.jdk;

import org.jspecify.annotations.NullMarked;
