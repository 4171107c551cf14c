/** Answers formulas with a run's newest model, over HTTP and from a topic. */
@NullMarked
package dev.satstream.trainer.serve;

import org.jspecify.annotations.NullMarked;
