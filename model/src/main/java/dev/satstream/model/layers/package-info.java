/** The layers that networks are built of, and the places of their weights. */
@NullMarked
package dev.satstream.model.layers;

import org.jspecify.annotations.NullMarked;
