/** Adam, its settings, and the learning rate schedules. */
@NullMarked
package dev.satstream.model.optimizer;

import org.jspecify.annotations.NullMarked;
