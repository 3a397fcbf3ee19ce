/** Lays a story out, as text and as a page. */
@NullMarked
package dev.interloop.engine.report.render;

import org.jspecify.annotations.NullMarked;
