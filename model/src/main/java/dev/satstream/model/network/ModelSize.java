package dev.satstream.model.network;

import dev.satstream.core.Keyed;

/** The named sizes of a network. They differ in width alone, and each has about four times the weights of the one before. */
public enum ModelSize implements Keyed {
    SMALL(1),
    MEDIUM(2),
    /** For the default model and lpgnn, the widest whose layers the cuda engine fuses. */
    LARGE(4);

    private final int widthFactor;

    ModelSize(int widthFactor) {
        this.widthFactor = widthFactor;
    }

    /** From a network's defaults, which are its small size. */
    public ModelSettings of(ModelSettings defaults) {
        return defaults.sized(widthFactor * defaults.width(), defaults.depth());
    }
}
