package dev.satstream.model.network;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;
import java.util.function.BiFunction;

/** The networks that can be trained, each with its default width, depth and loss. */
public enum Architecture {
    /** One layer applied again and again, with a loss that needs no witness. */
    LPGNN_RECURRENT(UnrolledSearch::new, 32, 16, AssignmentLoss.CLAUSE, 16),
    /** The paper's network. */
    LPGNN(Lpgnn::withResidual, 128, 16, AssignmentLoss.PLANTED, 14),
    /** The paper's network without its LP residual. */
    GIN(Lpgnn::backbone, 128, 16, AssignmentLoss.PLANTED, 12),
    /** NeuroSAT with an assignment head. */
    NLOCALSAT(NLocalSat::new, 128, 16, AssignmentLoss.PLANTED, 40),
    /** The same with trial assignments and their gradient. */
    QUERYSAT(QuerySat::new, 128, 32, AssignmentLoss.PLANTED, 48);

    private static final int ROUNDS = 128;
    private static final int FIRST_RECURRENT_WIDTH = 48;

    @SuppressWarnings("ImmutableEnumChecker") // A constructor reference has no state.
    final BiFunction<ParameterLayout, ModelSettings, Network> factory;

    /** What a layer holds for a node until the backward pass, in multiples of the width. A test counts it on PyTorch. */
    final int heldStates;

    private final int width;
    private final int depth;
    private final AssignmentLoss loss;

    Architecture(
            BiFunction<ParameterLayout, ModelSettings, Network> factory,
            int width,
            int depth,
            AssignmentLoss loss,
            int heldStates) {
        this.heldStates = heldStates;
        this.factory = factory;
        this.width = width;
        this.depth = depth;
        this.loss = loss;
    }

    /** Whether more rounds or restarts can change its answer. */
    public boolean isRecurrent() {
        return this == LPGNN_RECURRENT;
    }

    /** A network whose equations change gets a new revision, so that stored models and runs keep theirs. */
    public int newestRevision() {
        return isRecurrent() ? RecurrentRevision.ALL.size() : 1;
    }

    public ModelSettings defaults() {
        return defaults(newestRevision());
    }

    /** The defaults as they were in a revision. */
    public ModelSettings defaults(int revision) {
        return new ModelSettings(
                this, revision, isRecurrent() && revision == 1 ? FIRST_RECURRENT_WIDTH : width, depth, ROUNDS, loss);
    }

    /** The name on the command line and in files. */
    @JsonValue
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
