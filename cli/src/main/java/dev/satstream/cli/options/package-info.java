/** Groups of options that several commands take, and where their defaults come from. */
@NullMarked
package dev.satstream.cli.options;

import org.jspecify.annotations.NullMarked;
