/** Several trainers on one run, which exchange weight changes through a topic. */
@NullMarked
package dev.satstream.trainer.shared;

import org.jspecify.annotations.NullMarked;
