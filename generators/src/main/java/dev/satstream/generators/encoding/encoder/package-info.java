/** An encoding as arrays of variables, rules and relations. It writes an instance as clauses, and reads clauses as an instance. */
@NullMarked
package dev.satstream.generators.encoding.encoder;

import org.jspecify.annotations.NullMarked;
