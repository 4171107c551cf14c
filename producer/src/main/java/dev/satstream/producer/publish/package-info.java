/** Writing streams and datasets to Kafka. */
@NullMarked
package dev.satstream.producer.publish;

import org.jspecify.annotations.NullMarked;
