/** The operations that the networks are written in, and that each engine provides. */
@NullMarked
package dev.satstream.trainer.engine;

import org.jspecify.annotations.NullMarked;
