package dev.satstream.model.search;

import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.tensor.Tensor;
import java.util.List;

/** The search on a batch, as the network sees it. It keeps the formulas' {@link SearchState}s up to date, at once or when asked. */
public interface Search {
    /** The kind that suits the engine. */
    static Search of(LiteralGraph graph, List<SearchState> states, SearchRule rule) {
        return graph.scope.isOnDevice() ? new DeviceSearch(graph, states, rule) : new HostSearch(graph, states, rule);
    }

    /** The tensors that go from one round to the next. Each observation replaces all of them. */
    List<Tensor> carried();

    /**
     * [clauses, 3]: whether the last assignment violates the clause, whether just one literal satisfies it, and its multiplier.
     * That is mapped to below 1, so that a search longer than any in training gives no unseen values.
     */
    Tensor clauseFeatures();

    /** [clauses, 1]: how much each clause counts, by its multiplier. */
    Tensor weights();

    /** For each literal, the weighted sum of its clauses' rows. */
    Tensor toLiterals(Tensor clauses);

    /** Takes a round's logits, [variables, 1]. */
    void observe(Tensor logits);

    /** Notes the present weights, for a round that counts in the loss. */
    void countRound();

    /** [clauses, counted rounds]: 1, plus each weight's excess over 1 times the emphasis. */
    Tensor lossWeights(float emphasis);

    /** Whether a prediction should look at the states before this round. */
    boolean isWorthReadingAt(int round);

    /** Brings the states up to date. */
    void readBack();
}
