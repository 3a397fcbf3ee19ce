/** The rules of each primitive, one to a file, and the hooks through which the program reaches them. */
@NullMarked
package dev.interloop.agent.model;

import org.jspecify.annotations.NullMarked;
