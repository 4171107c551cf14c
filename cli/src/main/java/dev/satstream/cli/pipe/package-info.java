/** What the Python package asks of its Java child process, beyond the ordinary commands. */
@NullMarked
package dev.satstream.cli.pipe;

import org.jspecify.annotations.NullMarked;
