/** The networks, their losses, and the model that holds their weights. {@code RecurrentLpgnn} is the default one. */
@NullMarked
package dev.satstream.model.network;

import org.jspecify.annotations.NullMarked;
