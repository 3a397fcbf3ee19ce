/** Executors and their futures. */
@NullMarked
package dev.interloop.agent.model.executor;

import org.jspecify.annotations.NullMarked;
