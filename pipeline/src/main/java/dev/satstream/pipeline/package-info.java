/** Starts the services together in one process, on a cluster of its own or on the user's. */
@NullMarked
package dev.satstream.pipeline;

import org.jspecify.annotations.NullMarked;
