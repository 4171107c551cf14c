package dev.satstream.model.network;

import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.network.Layers.Dense;
import dev.satstream.model.network.Layers.Mlp;
import dev.satstream.model.network.Layers.Norm;
import dev.satstream.model.network.Layers.Projection;
import dev.satstream.model.search.Search;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;

/**
 * The default network: one layer, applied again and again to a state for each literal and each clause.
 *
 * <p>It is the primal step of a Lagrangian search. As in the breakout method (Morris, 1993) and discrete Lagrangian search
 * (Shang and Wah, 1998), a clause's multiplier grows while the clause stays violated. It weighs both the clause's messages and
 * its share of the loss, which pushes the search out of local minima. {@link UnrolledSearch} runs the rounds.
 */
final class RecurrentLpgnn {
    private static final int TRIALS = 8;
    // About 1 / sqrt(3), so that the sum of the messages of a clause with three literals has unit variance.
    private static final double MESSAGE_GAIN = 0.6;
    // The classifier starts at a probability of one half.
    private static final double CLASSIFIER_GAIN = 0;

    /** [literals, width] and [clauses, width / 2]. */
    record State(Tensor literals, Tensor clauses) {}

    /** The layer within one pass. */
    record Layer(Projection query, ClauseUpdate clauseUpdate, LiteralUpdate literalUpdate) {
        State round(State state, LiteralGraph graph, Search search) {
            LiteralPairs literals = LiteralPairs.of(state.literals());
            // Several trial assignments x, and their residual in Ax − s = b with the slack s at its best.
            Tensor trials =
                    graph.literalLogits(query.apply(literals.difference())).sigmoid(); // [literals, TRIALS]
            Tensor residual = graph.toClauses(trials).oneMinus().relu(); // [clauses, TRIALS]

            Tensor literalMessages = graph.toClauses(clauseUpdate.message(literals));
            Tensor clauses = clauseUpdate.apply(state.clauses(), literalMessages, residual, search.clauseFeatures());

            // A clause's message counts as much as its multiplier.
            Tensor clauseMessages = search.toLiterals(clauses.beside(residual));
            return new State(literalUpdate.apply(literals, clauseMessages), clauses);
        }
    }

    private final int width;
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
        int half = width / 2;
        query = Projection.of(layout, "query", width, TRIALS, Layers.UNIT_GAIN);
        message = Projection.of(layout, "message", width, half, MESSAGE_GAIN);
        clauseMlp =
                Mlp.of(layout, "clause", 2 * half + TRIALS + revision.clauseFeatures(), half, half, Layers.UNIT_GAIN);
        clauseNorm = Norm.of(layout, "clause.norm", half);
        literalMlp = Mlp.of(layout, "literal", 2 * (width + half + TRIALS), width, width, Layers.BRANCH_GAIN);
        literalNorm = Norm.of(layout, "literal.norm", width);
        output = Projection.of(layout, "output", width, 1, Layers.BRANCH_GAIN);
        classify = Dense.of(layout, "classify", revision.classifierFeatures(), 1, CLASSIFIER_GAIN);
    }

    Layer layer(Scope scope) {
        return new Layer(
                query,
                new ClauseUpdate(scope, message, clauseMlp, clauseNorm),
                new LiteralUpdate(scope, literalMlp, literalNorm));
    }

    /** Noise breaks the symmetry between literals. */
    State start(LiteralGraph graph, long seed) {
        return new State(graph.noise(width, seed), graph.scope.zeros(graph.batch.clauses, width / 2));
    }

    /** [variables, 1]: the logit of being true. */
    Tensor assignment(State state, LiteralGraph graph) {
        return output.apply(graph.difference(state.literals()));
    }

    /** [formulas, 1]: the logit of being SAT. It sees only the outcome of the search, so it cannot learn a generator's artefacts. */
    Tensor label(Tensor outcomes) {
        return classify.apply(outcomes);
    }
}
