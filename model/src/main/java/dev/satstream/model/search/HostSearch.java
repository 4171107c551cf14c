package dev.satstream.model.search;

import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;

/** The search in plain Java, which is the fastest way where tensors are on the heap. */
final class HostSearch implements Search {
    private final LiteralGraph graph;
    private final List<SearchState> states;
    private final List<float[]> counted = new ArrayList<>();

    HostSearch(LiteralGraph graph, List<SearchState> states) {
        this.graph = graph;
        this.states = states;
    }

    @Override
    public List<Tensor> carried() {
        return List.of();
    }

    @Override
    public Tensor clauseFeatures() {
        return graph.scope.constant(
                SearchState.clauseFeatures(states, graph.batch), graph.batch.clauses, SearchState.CLAUSE_FEATURES);
    }

    @Override
    public Tensor toLiterals(Tensor clauses) {
        return graph.weightedToLiterals(SearchState.multipliers(states, graph.batch))
                .matMul(clauses);
    }

    @Override
    public void observe(Tensor logits) {
        float[] values = logits.toArray();
        for (int f = 0; f < states.size(); f++) {
            states.get(f).observe(values, graph.batch.firstVariable[f]);
        }
    }

    @Override
    public void countRound() {
        counted.add(SearchState.multipliers(states, graph.batch));
    }

    @Override
    public Tensor lossWeights(float emphasis) {
        int rounds = counted.size();
        float[] weights = new float[graph.batch.clauses * rounds];
        for (int round = 0; round < rounds; round++) {
            float[] values = counted.get(round);
            for (int c = 0; c < values.length; c++) {
                weights[c * rounds + round] = 1 + emphasis * (values[c] - 1);
            }
        }
        return graph.scope.constant(weights, graph.batch.clauses, rounds);
    }

    @Override
    public boolean isWorthReadingAt(int round) {
        return true;
    }

    @Override
    public void readBack() {
        // The states are never behind.
    }
}
