package dev.satstream.core.score;

import dev.satstream.core.BadInputException;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A probability for each variable: that it is true, or that it occurs in the formula's unsatisfiable core. Immutable. */
public final class VariableProbabilities {
    private final float[] values;

    private VariableProbabilities(float[] values) {
        this.values = values;
    }

    /** Asks for the probability of each variable from 1 up. */
    public static VariableProbabilities of(int variables, IntToDoubleFunction probability) {
        float[] values = new float[variables];
        for (int v = 0; v < variables; v++) {
            values[v] = (float) probability.applyAsDouble(v + 1);
            if (!(values[v] >= 0 && values[v] <= 1)) {
                throw new BadInputException("a variable's probability is " + values[v] + "; it must be from 0 to 1");
            }
        }
        return new VariableProbabilities(values);
    }

    public int variables() {
        return values.length;
    }

    /** From variable 1 up. */
    public List<Float> toList() {
        return IntStream.range(0, values.length).mapToObj(v -> values[v]).toList();
    }

    /** These probabilities of a compact formula in its original numbering. A variable that does not occur gets the given one. */
    public VariableProbabilities expand(CompactFormula compact, float unused) {
        float[] expanded = new float[compact.declaredVariables()];
        Arrays.fill(expanded, unused);
        for (int v = 0; v < values.length; v++) {
            expanded[compact.originalOf(v + 1) - 1] = values[v];
        }
        return new VariableProbabilities(expanded);
    }

    /** The share of the variables that are on the right side of one half. Only those that occur count. */
    double accuracy(Formula formula, BitSet core) {
        return CompactFormula.occurring(formula).stream()
                .map(v -> (values[v - 1] > 0.5) == core.get(v) ? 1 : 0)
                .average()
                .orElse(Double.NaN);
    }

    /** The ROC AUC: the chance that a variable in the core ranks above one outside it, where a tie counts half. */
    double auc(Formula formula, BitSet core) {
        double[] inside = core.stream().mapToDouble(v -> values[v - 1]).sorted().toArray();
        double[] outside = CompactFormula.occurring(formula).stream()
                .filter(v -> !core.get(v))
                .mapToDouble(v -> values[v - 1])
                .sorted()
                .toArray();
        double wins = 0;
        int below = 0;
        int notAbove = 0;
        for (double value : inside) {
            while (below < outside.length && outside[below] < value) {
                below++;
            }
            while (notAbove < outside.length && outside[notAbove] <= value) {
                notAbove++;
            }
            wins += (below + notAbove) / 2.0;
        }
        return wins / inside.length / outside.length;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof VariableProbabilities that && Arrays.equals(values, that.values);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(values);
    }
}
