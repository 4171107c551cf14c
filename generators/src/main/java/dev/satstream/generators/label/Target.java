package dev.satstream.generators.label;

import dev.satstream.core.Keyed;

/** What a formula can carry beyond its label, its certificate and its core. */
public enum Target implements Keyed {
    BACKBONE,
    CONFLICTS
}
