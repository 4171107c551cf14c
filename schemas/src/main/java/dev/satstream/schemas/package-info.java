/** What the services agree on: record types, topics and client settings. Internal; the Avro files are the contract. */
@NullMarked
package dev.satstream.schemas;

import org.jspecify.annotations.NullMarked;
