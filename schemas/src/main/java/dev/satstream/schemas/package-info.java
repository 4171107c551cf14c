/** The mapping between the Avro records and the types of {@code core}. */
@NullMarked
package dev.satstream.schemas;

import org.jspecify.annotations.NullMarked;
