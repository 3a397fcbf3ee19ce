/** Android's Handler, Looper and their kin, supplied in place of whatever code the jar on the class path has. */
@NullMarked
package dev.interloop.agent.model.android;

import org.jspecify.annotations.NullMarked;
