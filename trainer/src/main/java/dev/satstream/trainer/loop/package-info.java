/** The online training loop, its optimizer and its checkpoints. */
@NullMarked
package dev.satstream.trainer.loop;

import org.jspecify.annotations.NullMarked;
