/** Fields, elements, atomics, and objects without hooks. */
@NullMarked
package dev.interloop.agent.model.memory;

import org.jspecify.annotations.NullMarked;
