package dev.satstream.trainer.network;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;
import java.util.function.BiFunction;

/** The networks that can be trained, each with its default width, depth, loss and learning rate. */
public enum Architecture {
    /** One layer applied again and again, with a loss that needs no witness. */
    LPGNN_RECURRENT(RecurrentLpgnn::new, 48, 16, AssignmentLoss.CLAUSE, 2e-3),
    /** The paper's network. */
    LPGNN(Lpgnn::withResidual, 128, 16, AssignmentLoss.PLANTED, 1e-3),
    /** The paper's network without its LP residual. */
    GIN(Lpgnn::backbone, 128, 16, AssignmentLoss.PLANTED, 1e-3),
    /** NeuroSAT with an assignment head. */
    NLOCALSAT(NLocalSat::new, 128, 16, AssignmentLoss.PLANTED, 1e-3),
    /** The same with trial assignments and their gradient. */
    QUERYSAT(QuerySat::new, 128, 32, AssignmentLoss.PLANTED, 1e-3);

    private static final int ROUNDS = 128;

    @SuppressWarnings("ImmutableEnumChecker") // A constructor reference has no state.
    final BiFunction<ParameterLayout, ModelSettings, Network> factory;

    private final int width;
    private final int depth;
    private final AssignmentLoss loss;
    private final double learningRate;

    Architecture(
            BiFunction<ParameterLayout, ModelSettings, Network> factory,
            int width,
            int depth,
            AssignmentLoss loss,
            double learningRate) {
        this.factory = factory;
        this.width = width;
        this.depth = depth;
        this.loss = loss;
        this.learningRate = learningRate;
    }

    /** Whether more rounds or restarts can change its answer. */
    public boolean isRecurrent() {
        return this == LPGNN_RECURRENT;
    }

    public ModelSettings defaults() {
        return new ModelSettings(this, width, depth, ROUNDS, loss);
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
