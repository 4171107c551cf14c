/** The commands that work on files and need no broker. */
@NullMarked
package dev.satstream.cli.files;

import org.jspecify.annotations.NullMarked;
