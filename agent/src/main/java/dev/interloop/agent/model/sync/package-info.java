/** Monitors, locks and other synchronisers. */
@NullMarked
package dev.interloop.agent.model.sync;

import org.jspecify.annotations.NullMarked;
