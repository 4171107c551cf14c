/** The CPU engine on the JDK's Vector API, with reverse-mode differentiation of its own. */
@NullMarked
package dev.satstream.engine.vector;

import org.jspecify.annotations.NullMarked;
