package dev.satstream.generators.audit;

import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.generators.solve.Solver;
import java.util.List;
import java.util.stream.Stream;

/** The solver's mean conflicts on the real and the synthetic formulas of a label. A formula that it gives up on counts as the limit. */
public record Hardness(Label label, double real, double synthetic) {
    public static final int MAX_CONFLICTS = 20_000;
    private static final double MAX_FACTOR = 2;
    private static final int MAX_FORMULAS = 200;
    // No further batch is begun after so many conflicts, which take some seconds.
    private static final long BUDGET = 300_000;
    private static final int BATCH = 20;

    static List<Hardness> between(Sample real, Sample synthetic) {
        return Stream.of(Label.values())
                .filter(label ->
                        !real.with(label).isEmpty() && !synthetic.with(label).isEmpty())
                .map(label ->
                        new Hardness(label, conflicts(real.formulas(label)), conflicts(synthetic.formulas(label))))
                .toList();
    }

    private static double conflicts(List<Formula> formulas) {
        long sum = 0;
        int done = 0;
        while (done < Math.min(MAX_FORMULAS, formulas.size()) && sum < BUDGET) {
            List<Formula> batch = formulas.subList(done, Math.min(formulas.size(), done + BATCH));
            sum += batch.parallelStream()
                    .mapToLong(formula -> Solver.conflicts(formula, MAX_CONFLICTS))
                    .sum();
            done += batch.size();
        }
        return sum / (double) done;
    }

    boolean isOff() {
        return ratio() > MAX_FACTOR || ratio() < 1 / MAX_FACTOR;
    }

    /** Synthetic over real. One conflict is added to each, so that formulas which need none compare. */
    public double ratio() {
        return (synthetic + 1) / (real + 1);
    }
}
