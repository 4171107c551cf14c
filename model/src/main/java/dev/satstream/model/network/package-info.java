/** The networks and their files. They need no broker. */
@NullMarked
package dev.satstream.model.network;

import org.jspecify.annotations.NullMarked;
