/** Writing streams and datasets to Kafka. */
@NullMarked
package dev.satstream.producer;

import org.jspecify.annotations.NullMarked;
