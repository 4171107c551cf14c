package dev.satstream.trainer.model;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;
import java.util.function.BiFunction;

/** The networks that can be trained, each with its default size and learning rate. */
public enum Architecture {
    /** One layer applied again and again, with a loss that needs no witness. */
    LPGNN_RECURRENT(RecurrentLpgnn::new, true, 48, 16, 2e-3),
    /** The paper's network. */
    LPGNN(Lpgnn::new, false, 128, 16, 1e-3);

    @SuppressWarnings("ImmutableEnumChecker") // A constructor reference has no state.
    final BiFunction<Layout, ModelSettings, Network> factory;

    private final boolean recurrent;
    private final int width;
    private final int depth;
    private final double learningRate;

    Architecture(
            BiFunction<Layout, ModelSettings, Network> factory,
            boolean recurrent,
            int width,
            int depth,
            double learningRate) {
        this.factory = factory;
        this.recurrent = recurrent;
        this.width = width;
        this.depth = depth;
        this.learningRate = learningRate;
    }

    /** Whether more rounds or restarts can change its answer. */
    public boolean isRecurrent() {
        return recurrent;
    }

    public ModelSettings defaults() {
        return new ModelSettings(this, width, depth, 64);
    }

    public double learningRate() {
        return learningRate;
    }

    /** The name on the command line and in files. */
    @JsonValue
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
