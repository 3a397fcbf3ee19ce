/** The JUnit Jupiter extension. */
@NullMarked
package dev.interloop.engine.junit;

import org.jspecify.annotations.NullMarked;
