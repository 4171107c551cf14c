/** Adam, its settings, and the learning rate schedules. */
@NullMarked
package dev.satstream.trainer.optimizer;

import org.jspecify.annotations.NullMarked;
