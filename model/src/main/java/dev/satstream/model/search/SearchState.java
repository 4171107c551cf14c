package dev.satstream.model.search;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.score.CoreProbabilities;
import dev.satstream.core.score.Multipliers;
import dev.satstream.core.score.Prediction;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The state of the search on one formula: the best assignment so far, and a Lagrange multiplier for each clause. */
public final class SearchState {

    public static final int CLAUSE_FEATURES = 3;
    // The classifier has few weights, and Adam moves each by about the learning rate per step.
    // Scaling its input up lets it reach confident logits within a short run.
    private static final float SCALE = 3;

    public final Formula formula;
    private final Multipliers rule;
    final float[] multipliers;
    // Of each clause, under the last round's assignment.
    final int[] trueLiterals;
    // The slot of each literal occurrence, and by slot the present round's view of each literal.
    private final int[] slots;
    private final float[] probabilityFalse;
    private final int[] isTrue;
    Assignment best;
    int fewest = Integer.MAX_VALUE;
    double leastExpected;
    boolean diverged;

    public SearchState(Formula formula, Multipliers rule) {
        this.formula = formula;
        this.rule = rule;
        trueLiterals = new int[formula.clauses()];
        // Before the first round no clause counts as violated or critical.
        Arrays.fill(trueLiterals, 2);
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
            probabilityFalse[2 * v + 1] = (float) Prediction.probabilityOf(logits[first + v]);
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
                holds += isTrue[slots[p]];
            }
            expected += violation;
            violated += holds == 0 ? 1 : 0;
            trueLiterals[c] = holds;
            multipliers[c] = rule.next(multipliers[c], holds == 0);
        }
        leastExpected = Math.min(leastExpected, expected);
        if (violated < fewest) {
            fewest = violated;
            best = Assignment.of(formula.variables(), v -> logits[first + v - 1] > 0);
        }
    }

    /** Whether any round's logits were NaN or infinite. */
    public boolean hasDiverged() {
        return diverged;
    }

    public boolean isSolved() {
        return fewest == 0;
    }

    /** [formulas, count]: whether the formula was solved and then, if asked, how near an unsolved one came. */
    public static Tensor features(List<SearchState> searches, int count, Scope scope) {
        float[] features = new float[searches.size() * count];
        for (int f = 0; f < searches.size(); f++) {
            SearchState search = searches.get(f);
            features[count * f] = search.isSolved() ? SCALE : -SCALE;
            if (count > 1 && !search.isSolved()) {
                features[count * f + 1] = (float) Math.log(0.05 + search.leastExpected);
            }
        }
        return scope.constant(features, searches.size(), count);
    }

    public static List<Prediction> predictions(List<SearchState> searches, float[] satLogits, boolean withCores) {
        return IntStream.range(0, searches.size())
                .mapToObj(f -> new Prediction(
                        Prediction.probabilityOf(satLogits[f]),
                        searches.get(f).best,
                        withCores ? searches.get(f).core() : null))
                .toList();
    }

    private CoreProbabilities core() {
        return CoreEstimate.of(formula, multipliers, fewest);
    }
}
