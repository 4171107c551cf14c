/** Connections, transactional writing and bounded reading, shared by all services. */
@NullMarked
package dev.satstream.schemas.kafka;

import org.jspecify.annotations.NullMarked;
