/** Ways to vary a real formula that keep its structure, and that can keep its certificate valid too. */
@NullMarked
package dev.satstream.producer.mutate;

import org.jspecify.annotations.NullMarked;
