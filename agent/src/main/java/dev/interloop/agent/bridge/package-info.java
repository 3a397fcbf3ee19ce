/** Connects rewritten code, in any class loader, to the models, through classes generated from their annotations. */
@NullMarked
package dev.interloop.agent.bridge;

import org.jspecify.annotations.NullMarked;
