/** The Kafka Streams application: steps and predictions in, points out. */
@NullMarked
package dev.satstream.evaluator.scoring;

import org.jspecify.annotations.NullMarked;
