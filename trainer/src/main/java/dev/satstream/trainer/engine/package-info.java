/** The border with DJL and PyTorch, where their traps are dealt with once. */
@NullMarked
package dev.satstream.trainer.engine;

import org.jspecify.annotations.NullMarked;
