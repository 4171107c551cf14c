/** The commands that use Kafka. */
@NullMarked
package dev.satstream.cli.services;

import org.jspecify.annotations.NullMarked;
