/** Confluent's wire format and a thin client for its schema registry protocol. */
@NullMarked
package dev.satstream.schemas.registry;

import org.jspecify.annotations.NullMarked;
