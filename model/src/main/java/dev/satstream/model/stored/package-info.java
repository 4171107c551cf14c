/** Networks that only the models and runs of earlier releases have. */
@NullMarked
package dev.satstream.model.stored;

import org.jspecify.annotations.NullMarked;
