package dev.satstream.generators.circuit;

import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.solve.Solver;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Finds the effort at which the solver has as many conflicts on new miters as on the real ones: first the rewriting, by the UNSAT ones, and
 * then the bugs, by the SAT ones. Its limits count conflicts and not time, so the result is the same on every machine.
 */
final class Tuning {
    private static final int MAX_CONFLICTS = 10_000;
    private static final int MAX_FORMULAS = 80;
    private static final int BATCH = 8;
    // No further batch is begun after so many conflicts or literals, which take about a second.
    private static final long CONFLICT_BUDGET = 40_000;
    private static final long LITERAL_BUDGET = 1_000_000;
    private static final List<Integer> REWRITING =
            List.of(1, 2, 3, Effort.USUAL.rewriting(), 6, 9, Effort.MAX_REWRITING);
    private static final List<Integer> BUGS = List.of(-4, 1, 4, 16, Effort.MAX_BUGS);
    // Both are logarithms of a ratio of conflicts.
    private static final double NEAR_ENOUGH = 0.2;
    private static final double LEAST_GAIN = 0.08;
    private static final double STANDARD_ERRORS = 1.5;

    private final CircuitFamily family;
    private final Runnable progress;

    private Tuning(CircuitFamily family, Runnable progress) {
        this.family = family;
        this.progress = progress;
    }

    /** A label that the benchmark lacks keeps the family's own effort. */
    static Effort of(CircuitFamily family, List<Formula> sat, List<Formula> unsat, Runnable progress) {
        Tuning tuning = new Tuning(family, progress);
        int bugs = family.effort().bugs();
        int rewriting = unsat.isEmpty()
                ? family.effort().rewriting()
                : tuning.nearest(unsat, Label.UNSAT, REWRITING, level -> new Effort(level, bugs));
        return new Effort(
                rewriting,
                sat.isEmpty() ? bugs : tuning.nearest(sat, Label.SAT, BUGS, choices -> new Effort(rewriting, choices)));
    }

    /** Walks from the middle of the rising values. It goes no further out than pays, since either end makes the miters less like real ones. */
    private int nearest(List<Formula> real, Label label, List<Integer> values, IntFunction<Effort> effort) {
        double[] roots = rootsOfConflicts(real.size(), real::get);
        double mean = mean(roots);
        // Ten real formulas tell their family's hardness only roughly, and following their luck would do harm.
        double variance = mean(DoubleStream.of(roots)
                .map(root -> (root - mean) * (root - mean))
                .toArray());
        double nearEnough = Math.max(NEAR_ENOUGH, STANDARD_ERRORS * 2 * Math.sqrt(variance / roots.length) / mean);
        int best = values.size() / 2;
        double leastError = Double.POSITIVE_INFINITY;
        for (int at = best;
                at >= 0 && at < values.size() && Math.abs(leastError) > nearEnough;
                at += leastError < 0 ? 1 : -1) {
            CircuitFamily tried = family.with(effort.apply(values.get(at)));
            double error = 2 * StrictMath.log(mean(rootsOfConflicts(MAX_FORMULAS, i -> miter(tried, label, i))) / mean);
            boolean hasPassed = at != best && error * leastError < 0;
            if (Math.abs(error) < Math.abs(leastError) - LEAST_GAIN) {
                best = at;
                leastError = error;
            }
            if (hasPassed) {
                break;
            }
        }
        return values.get(best);
    }

    /** Every effort gets the same circuits, so that chance does not hide the difference. */
    private Formula miter(CircuitFamily tried, Label label, int index) {
        Source first = family.sources().get(index % family.sources().size());
        return tried.template(first, first.gates)
                .construct(label, new Rng(5, index))
                .formula();
    }

    private static double mean(double[] values) {
        return DoubleStream.of(values).average().orElseThrow();
    }

    /** Square roots, so that one hard formula does not decide the mean. */
    private double[] rootsOfConflicts(int count, IntFunction<Formula> formulas) {
        LongAdder literals = new LongAdder();
        long conflicts = 0;
        DoubleStream.Builder roots = DoubleStream.builder();
        for (int done = 0;
                done < Math.min(count, MAX_FORMULAS) && conflicts < CONFLICT_BUDGET && literals.sum() < LITERAL_BUDGET;
                done += BATCH) {
            long[] batch = IntStream.range(done, Math.min(count, done + BATCH))
                    .parallel()
                    .mapToObj(formulas)
                    .mapToLong(formula -> {
                        long taken = Solver.conflicts(formula, MAX_CONFLICTS);
                        literals.add(formula.literals());
                        progress.run();
                        return taken;
                    })
                    .toArray();
            conflicts += LongStream.of(batch).sum();
            LongStream.of(batch).forEach(one -> roots.add(Math.sqrt(one + 1.0)));
        }
        return roots.build().toArray();
    }
}
