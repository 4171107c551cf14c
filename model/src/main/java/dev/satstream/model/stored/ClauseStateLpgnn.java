package dev.satstream.model.stored;

import dev.satstream.core.score.Multipliers;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.layers.Layers;
import dev.satstream.model.layers.Layers.Dense;
import dev.satstream.model.layers.Layers.Mlp;
import dev.satstream.model.layers.Layers.Norm;
import dev.satstream.model.layers.Layers.Projection;
import dev.satstream.model.layers.ParameterLayout;
import dev.satstream.model.search.CoreEstimate;
import dev.satstream.model.search.RecurrentNetwork;
import dev.satstream.model.search.Search;
import dev.satstream.model.search.SearchRule;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.Tensor;
import java.util.List;

/**
 * The recurrent model of the first two releases: one layer, applied again and again to a state for each literal and each clause.
 * Revision 2 also reads the search's features, and revision 3 damps its messages too.
 */
public final class ClauseStateLpgnn implements RecurrentNetwork {
    private static final SearchRule FIRST_RULE =
            new SearchRule(Multipliers.STANDARD, /* boost= */ 0, /* rooted= */ false, /* withExpectation= */ true);
    private static final SearchRule LATER_RULE = new SearchRule(
            new Multipliers(0.3f, 0.01f), /* boost= */ 0, /* rooted= */ false, /* withExpectation= */ false);
    private static final int MAX_BURN_IN = 32;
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
    private final boolean isFirst;
    private final boolean isDamped;
    private final Projection query;
    private final Projection message;
    private final Mlp clauseMlp;
    private final Norm clauseNorm;
    private final Mlp literalMlp;
    private final Norm literalNorm;
    private final Projection output;
    private final Dense classify;

    public ClauseStateLpgnn(ParameterLayout layout, int width, int revision) {
        this.width = width;
        isFirst = revision == 1;
        isDamped = revision == 3;
        int half = width / 2;
        int features = isFirst ? 0 : Search.CLAUSE_FEATURES;
        outcomes = isFirst ? 2 : 1;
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
    public Rules rules() {
        SearchRule rule = isFirst ? FIRST_RULE : LATER_RULE;
        return new Rules(rule, rule, isFirst ? 1 : 1.5f, isFirst ? 0 : 2, MAX_BURN_IN, /* judgesSearch= */ false);
    }

    @Override
    public Round roundOn(LiteralGraph graph) {
        ClauseUpdate clauseUpdate = new ClauseUpdate(graph.scope, message, clauseMlp, clauseNorm);
        LiteralUpdate literalUpdate = new LiteralUpdate(graph.scope, literalMlp, literalNorm);
        SparseMatrix toLiterals = isDamped ? graph.dampedToLiterals() : graph.incidence.transposed();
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
