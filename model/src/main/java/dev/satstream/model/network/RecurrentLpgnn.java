package dev.satstream.model.network;

import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.network.Layers.Dense;
import dev.satstream.model.network.Layers.Mlp;
import dev.satstream.model.network.Layers.Norm;
import dev.satstream.model.network.Layers.Projection;
import dev.satstream.model.search.CoreEstimate;
import dev.satstream.model.search.Search;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.Tensor;
import java.util.List;

/**
 * The network of the recurrent model's first three revisions, which stored models and runs keep: one layer, applied again and again to
 * a state for each literal and each clause.
 */
final class RecurrentLpgnn implements RecurrentNetwork {
    private static final int TRIALS = 8;
    // About 1 / sqrt(3), so that the sum of the messages of a clause with three literals has unit variance.
    private static final double MESSAGE_GAIN = 0.6;
    // The classifier starts at a probability of one half.
    private static final double CLASSIFIER_GAIN = 0;

    // The classifier has few weights, and Adam moves each by about the learning rate per step.
    // Scaling its input up lets it reach confident logits within a short run.
    private static final float OUTCOME_SCALE = 3;

    // Whether the formula was solved and then, in the first revision, how near an unsolved one came.
    private final int outcomes;
    private final int width;
    private final boolean damped;
    private final Projection query;
    private final Projection message;
    private final Mlp clauseMlp;
    private final Norm clauseNorm;
    private final Mlp literalMlp;
    private final Norm literalNorm;
    private final Projection output;
    private final Dense classify;

    RecurrentLpgnn(ParameterLayout layout, int width, RecurrentRevision revision) {
        this.width = width;
        damped = revision.damped();
        int half = width / 2;
        int features = revision.seesSearch() ? Search.CLAUSE_FEATURES : 0;
        outcomes = revision.rule().withExpectation() ? 2 : 1;
        query = Projection.of(layout, "query", width, TRIALS, Layers.UNIT_GAIN);
        message = Projection.of(layout, "message", width, half, MESSAGE_GAIN);
        clauseMlp = Mlp.of(layout, "clause", 2 * half + TRIALS + features, half, half, Layers.UNIT_GAIN);
        clauseNorm = Norm.of(layout, "clause.norm", half);
        literalMlp = Mlp.of(layout, "literal", 2 * (width + half + TRIALS), width, width, Layers.BRANCH_GAIN);
        literalNorm = Norm.of(layout, "literal.norm", width);
        output = Projection.of(layout, "output", width, 1, Layers.BRANCH_GAIN);
        classify = Dense.of(layout, "classify", outcomes, 1, CLASSIFIER_GAIN);
    }

    @Override
    public Round roundOn(LiteralGraph graph) {
        ClauseUpdate clauseUpdate = new ClauseUpdate(graph.scope, message, clauseMlp, clauseNorm);
        LiteralUpdate literalUpdate = new LiteralUpdate(graph.scope, literalMlp, literalNorm);
        SparseMatrix toLiterals = damped ? graph.dampedToLiterals() : graph.incidence.transposed();
        Tensor toEachColumn = graph.scope.ones(width / 2 + TRIALS, 1);
        return (state, search) -> {
            LiteralPairs literals = LiteralPairs.of(state.literals().get(0));
            // Several trial assignments x, and their residual in Ax − s = b with the slack s at its best.
            Tensor trials =
                    graph.literalLogits(query.apply(literals.difference())).sigmoid(); // [literals, TRIALS]
            Tensor residual = graph.toClauses(trials).oneMinus().relu(); // [clauses, TRIALS]
            Tensor literalMessages = graph.toClauses(clauseUpdate.message(literals));
            Tensor clauses =
                    clauseUpdate.apply(state.clauses().get(0), literalMessages, residual, search.clauseFeatures());
            // A clause's message counts as much as its multiplier.
            Tensor sent = clauses.beside(residual);
            Tensor weights = graph.scope.linear(
                    toEachColumn, null, false, search.weights().transposed());
            Tensor clauseMessages = toLiterals.matMul(sent.mul(weights));
            return new State(List.of(literalUpdate.apply(literals, clauseMessages)), List.of(clauses));
        };
    }

    /** Noise breaks the symmetry between literals. */
    @Override
    public State start(LiteralGraph graph, long seed) {
        return new State(List.of(graph.noise(width, seed)), List.of(graph.scope.zeros(graph.batch.clauses, width / 2)));
    }

    @Override
    public Tensor assignment(State state, LiteralGraph graph) {
        return output.apply(graph.difference(state.literals().get(0)));
    }

    @Override
    public Tensor label(Search search) {
        Tensor unsolved = search.isUnsolved();
        Tensor features = unsolved.affine(-2 * OUTCOME_SCALE, OUTCOME_SCALE);
        if (outcomes > 1) {
            features = search.graph.scope.concatRows(
                    features, search.leastExpected().affine(1, 0.05).log().mul(unsolved));
        }
        return classify.apply(features.transposed());
    }

    @Override
    public Tensor core(Search search) {
        return CoreEstimate.logits(search);
    }
}
