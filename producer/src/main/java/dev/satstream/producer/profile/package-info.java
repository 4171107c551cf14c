/** The target profile: what the generators know about a benchmark. */
@NullMarked
package dev.satstream.producer.profile;

import org.jspecify.annotations.NullMarked;
