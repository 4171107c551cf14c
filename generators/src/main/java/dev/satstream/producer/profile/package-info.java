/** What the generators know about a benchmark, and the interfaces that a generator implements. */
@NullMarked
package dev.satstream.producer.profile;

import org.jspecify.annotations.NullMarked;
