/** Turns a Kafka topic into batches, live or as a replay, and knows the exact place reached. */
@NullMarked
package dev.satstream.trainer.feed;

import org.jspecify.annotations.NullMarked;
