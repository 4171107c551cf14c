/** The training loop, with its budget and its periodic evaluations and checkpoints. */
@NullMarked
package dev.satstream.trainer.loop;

import org.jspecify.annotations.NullMarked;
