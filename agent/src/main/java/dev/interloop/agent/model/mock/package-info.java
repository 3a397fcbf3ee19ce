/** Mockito: each use of a mock is one step, and nothing inside it is. */
@NullMarked
package dev.interloop.agent.model.mock;

import org.jspecify.annotations.NullMarked;
