/** The topic catalogue, client settings, readers and transactional writers. */
@NullMarked
package dev.satstream.kafka;

import org.jspecify.annotations.NullMarked;
