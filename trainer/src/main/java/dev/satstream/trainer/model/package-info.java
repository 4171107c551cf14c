/** The networks and their files. They need no broker. */
@NullMarked
package dev.satstream.trainer.model;

import org.jspecify.annotations.NullMarked;
