/** Rewrites classes so that they call the hooks. One rewriter for each concern. */
@NullMarked
package dev.interloop.agent.rewrite;

import org.jspecify.annotations.NullMarked;
