package dev.satstream.generators.encoding.size;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.generators.encoding.draw.DataConstraints;
import dev.satstream.generators.encoding.draw.Planter;
import dev.satstream.generators.encoding.encoder.Encoding;
import dev.satstream.generators.encoding.encoder.InstanceSize;
import dev.satstream.generators.solve.CdclSolver;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the sizes of instances with a given number of variables, at the threshold where both labels are equally likely. It starts at
 * a size of the benchmark, and draws and solves instances to find how much data the threshold has there. It repeats that at sizes
 * that are each half as large again, for as long as solving is cheap, and extrapolates from the last ones. All its limits count steps
 * and not time, so the result is the same on every machine.
 *
 * @param unsatLimit about the most variables at which an UNSAT formula can be proved at the threshold
 */
public record ThresholdScaling(SizeDistribution distribution, int unsatLimit) {
    private static final int MAX_STARTS = 6;
    private static final double SIZE_FACTOR = 1.5;
    private static final int STEPS = 32;
    private static final int MAX_CONFLICTS = 20_000;
    private static final double CHEAP_CONFLICTS = 1500;
    private static final int CHEAP_LITERALS = 400_000;
    // No further start is taken after so many conflicts, which take a few seconds. A literal counts for a part of one.
    private static final long BUDGET = 100_000;
    private static final int LITERALS_PER_CONFLICT = 500;
    // A threshold that moves less than this over all measured sizes is taken to stand still.
    private static final double LEAST_DRIFT = 0.2;
    // Small instances make the growth of the effort look slower than it is.
    private static final double LEAST_POWER = 0.5;
    private static final double LEAST_NOISE = 0.3;

    /** @param tightness the threshold's, relative to the scaled size */
    private record Threshold(int variables, double tightness, double conflicts, boolean isCheap, long work) {}

    /** A benchmark of one label is not at the threshold, and keeps its distance from it. */
    public static ThresholdScaling of(
            Encoding encoding,
            List<DataConstraints> constraints,
            SizeDistribution seen,
            boolean atThreshold,
            int variables) {
        List<InstanceSize> all = seen.all();
        List<Scaling> scalings =
                List.of(new Scaling(encoding, constraints, all), new Scaling(encoding, constraints, all, true));
        SizeDistribution distribution = new SizeDistribution(new ArrayList<>(), new ArrayList<>());
        Set<List<Integer>> reached = new HashSet<>();
        int limit = Formula.MAX_VARIABLES;
        long work = 0;

        // The first start is the median size, and the next ones are by turns below and above it.
        List<InstanceSize> starts = all.stream()
                .sorted(Comparator.comparingInt(scalings.get(0)::variables))
                .toList();
        for (int attempt = 0; attempt < MAX_STARTS && work < BUDGET; attempt++) {
            InstanceSize start = starts.get((int) ((0.5 + attempt * 0.382) % 1 * starts.size()));
            Scaling scaling = seen.sat().isEmpty() ? scalings.get(0) : solvable(scalings, start, variables);
            if (scaling == null) {
                continue;
            }
            InstanceSize scaled = scaling.scale(start, variables);
            if (reached.add(scaled.domains())) {
                List<Threshold> thresholds =
                        measureUpTo(encoding, constraints, scaling, start, scaling.variables(scaled));
                Threshold top = thresholds.get(thresholds.size() - 1);
                double tightness = extrapolate(thresholds, scaling.variables(scaled))
                        - (atThreshold ? 0 : thresholds.get(0).tightness);
                boolean canDecide = top.isCheap && top.variables == scaling.variables(scaled);

                SizeDistribution own =
                        around(encoding, constraints, scaling.tighten(scaled, tightness), atThreshold && canDecide);
                Stream.of(Label.values())
                        .forEach(label -> distribution.of(label).addAll(own.of(label)));
                limit = Math.min(limit, unsatLimit(thresholds));
                work += thresholds.stream().mapToLong(Threshold::work).sum();
            }
        }
        BadSettingException.require(
                !reached.isEmpty(),
                "formulas of this encoding cannot grow: its rules were read at the benchmark's sizes, and"
                        + " have no solution at larger ones, whatever the data; keep the benchmark's sizes, or profile larger formulas",
                Setting.VARIABLES);
        return new ThresholdScaling(distribution, limit);
    }

    /**
     * The first way to grow that leaves the rules a solution, or null. Rules that were read at one size may be wrong at any other, as the
     * boxes of a 4 by 4 Sudoku are. A small step shows that, while the full size may just be too hard for a short search.
     */
    private static @Nullable Scaling solvable(List<Scaling> scalings, InstanceSize start, int variables) {
        List<Scaling> afterAStep = scalings.stream()
                .filter(scaling -> scaling.isSolvable(start, Math.min(variables, 2 * scaling.variables(start))))
                .toList();
        return afterAStep.stream()
                .filter(scaling -> scaling.isSolvable(start, variables))
                .findFirst()
                .or(() -> afterAStep.stream().findFirst())
                .orElse(null);
    }

    private static List<Threshold> measureUpTo(
            Encoding encoding, List<DataConstraints> constraints, Scaling scaling, InstanceSize start, int variables) {
        List<Threshold> thresholds = new ArrayList<>();
        for (double next = scaling.variables(start); ; next *= SIZE_FACTOR) {
            InstanceSize size = scaling.scale(start, (int) Math.min(next, variables));
            if (thresholds.isEmpty() || scaling.variables(size) > thresholds.get(thresholds.size() - 1).variables) {
                thresholds.add(threshold(
                        encoding,
                        constraints,
                        scaling,
                        size,
                        thresholds.isEmpty() ? 0 : extrapolate(thresholds, scaling.variables(size))));
            }
            if (next >= variables || !thresholds.get(thresholds.size() - 1).isCheap) {
                return thresholds;
            }
        }
    }

    /** The staircase method: tighter after a solution and looser after a refutation, by steps that shrink at each turn. */
    private static Threshold threshold(
            Encoding encoding, List<DataConstraints> constraints, Scaling scaling, InstanceSize size, double guess) {
        Rng rng = new Rng(2, scaling.variables(size));
        double tightness = guess;
        double sum = 0;
        long conflicts = 0;
        long literals = 0;
        int turns = 0;
        int direction = 0;
        int steps = 0;
        // Hard instances have a sharp threshold, which few steps find.
        for (; steps < STEPS && conflicts < 2 * STEPS * CHEAP_CONFLICTS; steps++) {
            InstanceSize tried = scaling.tighten(size, tightness);
            Formula formula = new Planter(encoding, constraints, tried.sizes()).candidate(tried.tuples(), rng);
            CdclSolver solver = new CdclSolver(formula, false);
            int next = switch (solver.solve(MAX_CONFLICTS)) {
                case SAT -> 1;
                case UNSAT -> -1;
                case UNKNOWN -> 0;
            };
            if (next * direction < 0) {
                turns++;
            }
            direction = next == 0 ? direction : next;
            tightness += next * 0.25 / (1 + turns);
            sum += (steps + 1) * tightness;
            conflicts += solver.conflicts();
            literals += formula.literals();
        }
        double mean = conflicts / (double) steps;
        return new Threshold(
                scaling.variables(size),
                // With no turn, the data cannot reach a threshold, as when it must stay connected.
                turns == 0 ? guess : sum / (steps * (steps + 1) / 2.0),
                mean,
                mean <= CHEAP_CONFLICTS && literals / steps <= CHEAP_LITERALS,
                conflicts + literals / LITERALS_PER_CONFLICT);
    }

    private static double extrapolate(List<Threshold> thresholds, int variables) {
        Threshold top = thresholds.get(thresholds.size() - 1);
        Threshold lower = thresholds.get(Math.max(0, thresholds.size() - 4));
        double drift = top.tightness - lower.tightness;
        return Math.abs(drift) < LEAST_DRIFT
                ? top.tightness
                : top.tightness
                        + drift
                                * StrictMath.log(variables / (double) top.variables)
                                / StrictMath.log(top.variables / (double) lower.variables);
    }

    /** The logarithm of the conflicts is taken to be a power of the variables. */
    private static int unsatLimit(List<Threshold> thresholds) {
        Threshold top = thresholds.get(thresholds.size() - 1);
        Threshold lower = thresholds.get(Math.max(0, thresholds.size() - 3));
        double effort = StrictMath.log(top.conflicts + 3);
        double power = thresholds.size() == 1
                ? 1
                : StrictMath.log(effort / StrictMath.log(lower.conflicts + 3))
                        / StrictMath.log(top.variables / (double) lower.variables);
        double factor = StrictMath.pow(
                StrictMath.log(Planter.MAX_CONFLICTS) / effort, 1 / Math.min(1, Math.max(LEAST_POWER, power)));
        return (int) Math.min(Formula.MAX_VARIABLES, top.variables * factor);
    }

    /** The counts vary as the benchmark's do, if the label that each tends to can be found. Otherwise both labels get the same. */
    private static SizeDistribution around(
            Encoding encoding, List<DataConstraints> constraints, InstanceSize size, boolean canDecide) {
        int count = SizeDistribution.DRAWS / 4;
        List<InstanceSize> same = Collections.nCopies(count / 2, size);
        if (!canDecide || constraints.stream().allMatch(required -> required.noise() < LEAST_NOISE)) {
            return new SizeDistribution(same, same);
        }
        Rng rng = new Rng(3);
        int[] sizes = size.sizes();
        List<InstanceSize> drawn = Stream.generate(() -> InstanceSize.of(
                        sizes,
                        IntStream.range(0, constraints.size())
                                .map(r -> TupleCounts.draw(
                                        encoding.relations().get(r),
                                        constraints.get(r),
                                        size.tuples().get(r),
                                        sizes,
                                        rng))))
                .limit(count)
                .toList();
        return SizeDistribution.decide(encoding, constraints, drawn, BUDGET / 2)
                .orElse(new SizeDistribution(same, same));
    }
}
