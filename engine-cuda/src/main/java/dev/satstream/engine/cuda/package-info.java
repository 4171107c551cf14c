/**
 * The GPU engine: the tape's kernels in CUDA, whose sources are among this package's resources.
 *
 * <p>These networks are so small that a launch costs more than its work, so the aim is few launches. {@code FusedHops} takes two for a
 * hop, in either direction. Nearly every other operation has a thread for each element of its result, and {@code ElementQueue} puts
 * a run of those into one launch.
 */
@NullMarked
package dev.satstream.engine.cuda;

import org.jspecify.annotations.NullMarked;
