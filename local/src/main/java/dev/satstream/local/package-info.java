/** A real Kafka broker and a schema registry inside the process, for one machine and for tests. */
@NullMarked
package dev.satstream.local;

import org.jspecify.annotations.NullMarked;
