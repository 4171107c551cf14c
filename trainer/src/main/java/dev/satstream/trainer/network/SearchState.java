package dev.satstream.trainer.network;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.score.Multipliers;
import dev.satstream.core.score.Prediction;
import dev.satstream.trainer.engine.Scope;
import dev.satstream.trainer.engine.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The state of the search on one formula: the best assignment so far, and a Lagrange multiplier for each clause. */
final class SearchState {
    static final int FEATURES = 2;
    // The classifier has three weights, and Adam moves each by about the learning rate per step.
    // Scaling its input up lets it reach confident logits within a short run.
    private static final float SCALE = 3;

    final Formula formula;
    private final float[] multipliers;
    // The slot of each literal occurrence, and by slot the present round's view of each literal.
    private final int[] slots;
    private final float[] probabilityFalse;
    private final int[] isTrue;
    private Assignment best;
    private int fewest = Integer.MAX_VALUE;
    private double leastExpected;
    private boolean diverged;

    SearchState(Formula formula) {
        this.formula = formula;
        multipliers = GraphBatch.ones(formula.clauses());
        best = Assignment.of(new boolean[formula.variables()]);
        leastExpected = formula.clauses();
        slots = new int[formula.literals()];
        Arrays.setAll(slots, p -> Formula.slot(formula.literal(p)));
        probabilityFalse = new float[2 * formula.variables()];
        isTrue = new int[2 * formula.variables()];
    }

    /** Takes one round's logits for the whole batch. This formula's begin at index {@code first}. */
    void observe(float[] logits, int first) {

        for (int v = 0; v < formula.variables(); v++) {
            diverged |= !Float.isFinite(logits[first + v]);
            probabilityFalse[2 * v + 1] = (float) Layers.probability(logits[first + v]);
            probabilityFalse[2 * v] = 1 - probabilityFalse[2 * v + 1];
            isTrue[2 * v] = logits[first + v] > 0 ? 1 : 0;
            isTrue[2 * v + 1] = 1 - isTrue[2 * v];
        }
        double expected = 0;
        int violated = 0;
        for (int c = 0; c < multipliers.length; c++) {
            float violation = 1;
            int holds = 0;
            // Without a branch, since whether a literal is true cannot be predicted.
            for (int p = formula.start(c), end = formula.end(c); p < end; p++) {
                violation *= probabilityFalse[slots[p]];
                holds |= isTrue[slots[p]];
            }
            expected += violation;
            violated += 1 - holds;
            multipliers[c] = Multipliers.next(multipliers[c], holds == 0);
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
    static Tensor features(List<SearchState> searches, Scope scope) {
        float[] features = new float[searches.size() * FEATURES];
        for (int f = 0; f < searches.size(); f++) {
            SearchState search = searches.get(f);
            features[FEATURES * f] = search.isSolved() ? SCALE : -SCALE;
            features[FEATURES * f + 1] = search.isSolved() ? 0 : (float) Math.log(0.05 + search.leastExpected);
        }
        return scope.constant(features, searches.size(), FEATURES);
    }

    static List<Prediction> predictions(List<SearchState> searches, float[] satLogits) {
        return IntStream.range(0, searches.size())
                .mapToObj(f -> new Prediction(Layers.probability(satLogits[f]), searches.get(f).best))
                .toList();
    }
}
