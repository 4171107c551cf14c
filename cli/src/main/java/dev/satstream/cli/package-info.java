/** The {@code satstream} program: its entry point, and what every command shares. */
@NullMarked
package dev.satstream.cli;

import org.jspecify.annotations.NullMarked;
