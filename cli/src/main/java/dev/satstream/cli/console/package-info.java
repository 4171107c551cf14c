/** What every command has: the terminal, the log and the signals. */
@NullMarked
package dev.satstream.cli.console;

import org.jspecify.annotations.NullMarked;
