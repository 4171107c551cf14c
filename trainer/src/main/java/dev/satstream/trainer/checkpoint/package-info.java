/** The state of a run, and the files that it is saved in. */
@NullMarked
package dev.satstream.trainer.checkpoint;

import org.jspecify.annotations.NullMarked;
