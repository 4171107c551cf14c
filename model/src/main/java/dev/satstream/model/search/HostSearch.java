package dev.satstream.model.search;

import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;

/** The search in plain Java, which is the fastest way where tensors are on the heap. */
final class HostSearch implements Search {
    private final LiteralGraph graph;
    private final List<SearchState> states;
    private final SearchRule rule;
    private final List<float[]> counted = new ArrayList<>();

    HostSearch(LiteralGraph graph, List<SearchState> states, SearchRule rule) {
        this.rule = rule;
        this.graph = graph;
        this.states = states;
    }

    @Override
    public List<Tensor> carried() {
        return List.of();
    }

    @Override
    public Tensor clauseFeatures() {
        float[] features = new float[graph.batch.clauses * SearchState.CLAUSE_FEATURES];
        int at = 0;
        for (SearchState state : states) {
            for (int c = 0; c < state.multipliers.length; c++) {
                features[at++] = state.trueLiterals[c] == 0 ? 2 : 0;
                features[at++] = state.trueLiterals[c] == 1 ? 1 : 0;
                features[at++] = 1 - 1 / state.multipliers[c];
            }
        }
        return graph.scope.constant(features, graph.batch.clauses, SearchState.CLAUSE_FEATURES);
    }

    private float[] weightValues() {
        float[] all = new float[graph.batch.clauses];
        for (int f = 0; f < states.size(); f++) {
            float[] own = states.get(f).multipliers;
            System.arraycopy(own, 0, all, graph.batch.firstClause[f], own.length);
        }
        if (rule.rooted()) {
            for (int c = 0; c < all.length; c++) {
                all[c] = (float) Math.sqrt(all[c]);
            }
        }
        return all;
    }

    @Override
    public Tensor weights() {
        return graph.scope.constant(weightValues(), graph.batch.clauses, 1);
    }

    @Override
    public Tensor toLiterals(Tensor clauses) {
        return graph.weightedToLiterals(weightValues()).matMul(clauses);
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
        counted.add(weightValues());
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
