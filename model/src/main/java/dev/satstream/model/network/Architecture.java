package dev.satstream.model.network;

import static dev.satstream.model.network.AssignmentLoss.CLAUSE;
import static dev.satstream.model.network.AssignmentLoss.PLANTED;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.layers.ParameterLayout;
import dev.satstream.model.stored.ClauseStateLpgnn;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;

/**
 * The networks that can be trained. A network whose equations or defaults change gets a new revision, so that stored models and runs
 * keep theirs. The first revision of each network of fixed depth is the paper's.
 */
public enum Architecture {
    /** A few layers applied again and again, with a loss that needs no witness. */
    LPGNN_RECURRENT(
            new Revision(Architecture::storedRecurrent, 48, 16, CLAUSE, Held.RECURRENT, new Tuning(false, 16, 0.002)),
            new Revision(Architecture::storedRecurrent, 32, 16, CLAUSE, Held.RECURRENT, Tuning.MUON),
            new Revision(Architecture::storedRecurrent, 32, 16, CLAUSE, Held.RECURRENT, Tuning.MUON),
            RecurrentLpgnn.revision(RecurrentLpgnn.RULES.predictingAsItTrains(), GraphBatch::dampedEdges),
            RecurrentLpgnn.revision(RecurrentLpgnn.RULES, GraphBatch::dampedEdges),
            RecurrentLpgnn.REVISION),
    /** A smaller, reworked form of the paper's network. From revision 3 on it has neither slack nodes nor an explicit residual. */
    LPGNN(
            new Revision(Lpgnn::withResidual, 128, 16, PLANTED, Held.LPGNN, Tuning.ADAM),
            new Revision(Lpgnn::withResidual, 32, 12, CLAUSE, Held.LPGNN, Tuning.MUON),
            LiteralLpgnn.REVISION),
    /** The paper's network as it was published, with the LP residual in each layer. */
    LPGNN_PAPER(new Revision(Lpgnn::withResidual, 128, 16, PLANTED, Held.LPGNN, Tuning.ADAM)),
    /** The paper's network without its LP residual. Each revision goes with that revision of {@link #LPGNN}. */
    GIN(
            new Revision(Lpgnn::backbone, 128, 16, PLANTED, Held.GIN, Tuning.ADAM),
            new Revision(Lpgnn::backbone, 32, 12, CLAUSE, Held.GIN, Tuning.MUON)),
    /** NeuroSAT with an assignment head. */
    NLOCALSAT(
            new Revision(NLocalSat::new, 128, 16, PLANTED, Held.LSTM, Tuning.ADAM),
            new Revision(NLocalSat::new, 16, 12, PLANTED, Held.LSTM, Tuning.MUON)),
    /** The same with trial assignments and their gradient. */
    QUERYSAT(
            new Revision(QuerySat::new, 128, 32, PLANTED, Held.QUERIES, Tuning.ADAM),
            new Revision(QuerySat::new, 16, 12, PLANTED, Held.QUERIES, Tuning.MUON));

    private static final int ROUNDS = 128;

    /** The optimizer that a revision was tuned with. */
    public record Tuning(boolean muon, int batchSize, double learningRate) {
        private static final Tuning ADAM = new Tuning(false, 16, 0.001);
        private static final Tuning MUON = new Tuning(true, 16, 0.005);
    }

    /** What a layer or round holds until the backward pass, in multiples of the width. A test counts it on PyTorch, which holds the most. */
    record Held(int perNode, int perEdge) {

        private static final Held RECURRENT = new Held(16, 2);
        private static final Held LPGNN = new Held(14, 3);
        private static final Held GIN = new Held(12, 2);
        private static final Held LSTM = new Held(40, 2);
        private static final Held QUERIES = new Held(48, 4);

        long of(long nodes, long edges) {
            return nodes * perNode + edges * perEdge;
        }
    }

    /** A revision's network and its defaults. */
    record Revision(
            BiFunction<ParameterLayout, ModelSettings, Network> network,
            int width,
            int depth,
            AssignmentLoss loss,
            Held heldStates,
            Tuning tuning) {}

    @SuppressWarnings("ImmutableEnumChecker") // It is unmodifiable.
    private final List<Revision> revisions;

    Architecture(Revision... revisions) {
        this.revisions = List.of(revisions);
    }

    private static Network storedRecurrent(ParameterLayout layout, ModelSettings settings) {
        return new UnrolledSearch(settings, new ClauseStateLpgnn(layout, settings.width(), settings.revision()));
    }

    /** Whether more rounds or restarts can change its answer. */
    public boolean isRecurrent() {
        return this == LPGNN_RECURRENT;
    }

    public int newestRevision() {
        return revisions.size();
    }

    public ModelSettings defaults() {
        return defaults(newestRevision());
    }

    /** The defaults as they were in a revision. */
    public ModelSettings defaults(int revision) {
        Revision chosen = revision(revision);
        return new ModelSettings(this, revision, chosen.width(), chosen.depth(), ROUNDS, chosen.loss());
    }

    /** The network as the paper has it. The recurrent one is not in the paper. */
    public ModelSettings paperDefaults() {
        return isRecurrent() ? defaults() : defaults(1);
    }

    public Tuning tuning(int revision) {
        return revision(revision).tuning();
    }

    Network network(ParameterLayout layout, ModelSettings settings) {
        return revision(settings.revision()).network().apply(layout, settings);
    }

    Held heldStates(int revision) {
        return revision(revision).heldStates();
    }

    /** Counted from 1. */
    private Revision revision(int number) {
        return revisions.get(number - 1);
    }

    /** The name on the command line and in files. */
    @JsonValue
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
