/** Scores a run's predictions against the real benchmark, and shows the curves. It needs no PyTorch. */
@NullMarked
package dev.satstream.evaluator;

import org.jspecify.annotations.NullMarked;
