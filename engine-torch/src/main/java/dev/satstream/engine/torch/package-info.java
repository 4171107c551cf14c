/** The engine on PyTorch, and the only user of DJL. */
@NullMarked
package dev.satstream.engine.torch;

import org.jspecify.annotations.NullMarked;
