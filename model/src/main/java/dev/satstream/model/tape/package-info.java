/**
 * Tensor operations with their derivatives, for any engine that has {@link dev.satstream.model.tape.Kernels}. A pass records its
 * operations on a {@link dev.satstream.model.tape.Tape}, which the backward pass plays in reverse. The type M is the engine's matrix.
 */
@NullMarked
package dev.satstream.model.tape;

import org.jspecify.annotations.NullMarked;
