package dev.satstream.model.search;

import dev.satstream.core.score.Multipliers;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.tensor.Tensor;
import java.util.List;

/** The search on a batch, as the network sees it. It keeps the formulas' {@link SearchState}s up to date, at once or when asked. */
public interface Search {
    /** The kind that suits the engine. The expected number of violated clauses is left out unless it is asked for. */
    static Search of(LiteralGraph graph, List<SearchState> states, Multipliers rule, boolean withExpectation) {
        return graph.scope.isOnDevice()
                ? new DeviceSearch(graph, states, rule, withExpectation)
                : new HostSearch(graph, states);
    }

    /** The tensors that go from one round to the next. Each observation replaces all of them. */
    List<Tensor> carried();

    /**
     * [clauses, 3]: whether the last assignment violates the clause, whether just one literal satisfies it, and its multiplier.
     * That is mapped to below 1, so that a search longer than any in training gives no unseen values.
     */
    Tensor clauseFeatures();

    /** For each literal, the sum of its clauses' rows, each weighted by its multiplier. */
    Tensor toLiterals(Tensor clauses);

    /** Takes a round's logits, [variables, 1]. */
    void observe(Tensor logits);

    /** Notes the present multipliers, for a round that counts in the loss. */
    void countRound();

    /** [clauses, counted rounds]: 1, plus each multiplier's excess over 1 times the emphasis. */
    Tensor lossWeights(float emphasis);

    /** Whether a prediction should look at the states before this round. */
    boolean isWorthReadingAt(int round);

    /** Brings the states up to date. */
    void readBack();
}
