package dev.satstream.trainer.network;

import ai.djl.ndarray.NDArray;
import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.score.Prediction;
import dev.satstream.trainer.engine.Tensors;
import java.util.List;
import java.util.stream.IntStream;

/** The state of the search on one formula: the best assignment so far, and a Lagrange multiplier for each clause. */
final class SearchState {
    static final int FEATURES = 2;
    // The classifier has three weights, and Adam moves each by about the learning rate per step.
    // Scaling its input up lets it reach confident logits within a short run.
    private static final float SCALE = 3;
    // Each round, a violated clause's multiplier grows by GROWTH, and every multiplier decays towards 1 by DECAY.
    // Both were tuned on formulas outside every test split: half or twice the growth solves fewer.
    private static final float GROWTH = 0.6f;
    private static final float DECAY = 0.02f;

    final Formula formula;
    private final float[] multipliers;
    private Assignment best;
    private int fewest = Integer.MAX_VALUE;
    private double leastExpected;
    private boolean diverged;

    SearchState(Formula formula) {
        this.formula = formula;
        multipliers = GraphBatch.ones(formula.clauses());
        best = Assignment.of(new boolean[formula.variables()]);
        leastExpected = formula.clauses();
    }

    /** Takes one round's logits for the whole batch. This formula's begin at index {@code first}. */
    void observe(float[] logits, int first) {
        float[] probabilityFalse = new float[2 * formula.variables()];
        for (int v = 0; v < formula.variables(); v++) {
            diverged |= !Float.isFinite(logits[first + v]);
            probabilityFalse[2 * v + 1] = (float) Layers.probability(logits[first + v]);
            probabilityFalse[2 * v] = 1 - probabilityFalse[2 * v + 1];
        }
        double expected = 0;
        int violated = 0;
        for (int c = 0; c < multipliers.length; c++) {
            float violation = 1;
            boolean holds = false;
            for (int p = formula.start(c); p < formula.end(c); p++) {
                int literal = formula.literal(p);
                violation *= probabilityFalse[Formula.slot(literal)];
                holds |= (logits[first + Math.abs(literal) - 1] > 0) == (literal > 0);
            }
            expected += violation;
            violated += holds ? 0 : 1;
            multipliers[c] += DECAY * (1 - multipliers[c]) + (holds ? 0 : GROWTH);
        }
        leastExpected = Math.min(leastExpected, expected);
        if (violated < fewest) {
            fewest = violated;
            best = Assignment.of(formula.variables(), v -> logits[first + v - 1] > 0);
        }
    }

    /** Whether any round's logits were NaN or infinite. */
    boolean hasDiverged() {
        return diverged;
    }

    boolean isSolved() {
        return fewest == 0;
    }

    /** A multiplier for each clause of the batch that these searches make up. */
    static float[] multipliers(List<SearchState> searches, GraphBatch batch) {
        float[] all = new float[batch.clauses];
        for (int f = 0; f < searches.size(); f++) {
            float[] own = searches.get(f).multipliers;
            System.arraycopy(own, 0, all, batch.firstClause[f], own.length);
        }
        return all;
    }

    /** [formulas, FEATURES]: whether the formula was solved and, if not, the least expected number of violated clauses. */
    static NDArray features(List<SearchState> searches, Tensors tensors) {
        float[] features = new float[searches.size() * FEATURES];
        for (int f = 0; f < searches.size(); f++) {
            SearchState search = searches.get(f);
            features[FEATURES * f] = search.isSolved() ? SCALE : -SCALE;
            features[FEATURES * f + 1] = search.isSolved() ? 0 : (float) Math.log(0.05 + search.leastExpected);
        }
        return tensors.matrix(features, searches.size(), FEATURES);
    }

    static List<Prediction> predictions(List<SearchState> searches, float[] satLogits) {
        return IntStream.range(0, searches.size())
                .mapToObj(f -> new Prediction(Layers.probability(satLogits[f]), searches.get(f).best))
                .toList();
    }
}
