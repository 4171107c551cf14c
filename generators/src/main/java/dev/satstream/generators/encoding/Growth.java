package dev.satstream.generators.encoding;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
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
 * Finds the sizes of instances with a given number of variables, at the threshold where both labels are equally likely. It
 * climbs a ladder of sizes and finds the threshold on each rung, for as long as instances are cheap to decide. From there it
 * extrapolates. All its limits count steps and not time, so the result is the same on every machine.
 *
 * @param unsatLimit about the most variables at which an UNSAT formula can be proved at the threshold
 * @param isCheap whether the ladders reached the size that was asked for
 */
record Growth(Census census, int unsatLimit, boolean isCheap) {
    private static final int MAX_LADDERS = 6;
    private static final double RUNG = 1.5;
    private static final int STEPS = 32;
    private static final int MAX_CONFLICTS = 20_000;
    private static final double CHEAP_CONFLICTS = 1500;
    private static final int CHEAP_LITERALS = 400_000;
    // No further ladder is begun after so many conflicts, which take a few seconds. A literal counts for a part of one.
    private static final long BUDGET = 100_000;
    private static final int LITERALS_PER_CONFLICT = 500;
    // A threshold that moves less than this over the whole ladder is taken to stand still.
    private static final double LEAST_DRIFT = 0.2;
    // Small instances make the growth of the effort look slower than it is.
    private static final double LEAST_POWER = 0.5;
    private static final double LEAST_NOISE = 0.3;

    /** @param tightness the threshold's, relative to the scaled size */
    private record Rung(int variables, double tightness, double conflicts, boolean isCheap, long work) {}

    /** @param atThreshold whether the benchmark has both labels. If not, its distance from the threshold is kept. */
    static Growth of(Encoding encoding, List<DataLaw> laws, Census seen, boolean atThreshold, int variables) {
        List<InstanceSize> all = seen.all();
        List<Scaling> scalings = List.of(new Scaling(encoding, laws, all), new Scaling(encoding, laws, all, true));
        Census census = new Census(new ArrayList<>(), new ArrayList<>());
        Set<List<Integer>> reached = new HashSet<>();
        int limit = Formula.MAX_VARIABLES;
        long work = 0;
        boolean isCheap = true;
        // The first ladder starts in the middle, and the next ones by turns below and above it.
        List<InstanceSize> starts = all.stream()
                .sorted(Comparator.comparingInt(scalings.get(0)::variables))
                .toList();
        for (int ladder = 0; ladder < MAX_LADDERS && work < BUDGET; ladder++) {
            InstanceSize start = starts.get((int) ((0.5 + ladder * 0.382) % 1 * starts.size()));
            Scaling scaling = seen.sat().isEmpty() ? scalings.get(0) : solvable(scalings, start, variables);
            if (scaling == null) {
                continue;
            }
            InstanceSize scaled = scaling.scale(start, variables);
            if (reached.add(scaled.domains())) {
                List<Rung> rungs = climb(encoding, laws, scaling, start, scaling.variables(scaled));
                Rung top = rungs.get(rungs.size() - 1);
                double tightness =
                        extrapolate(rungs, scaling.variables(scaled)) - (atThreshold ? 0 : rungs.get(0).tightness);
                boolean canDecide = top.isCheap && top.variables == scaling.variables(scaled);
                isCheap &= canDecide;
                Census own = around(encoding, laws, scaling.tighten(scaled, tightness), atThreshold && canDecide);
                Stream.of(Label.values()).forEach(label -> census.of(label).addAll(own.of(label)));
                limit = Math.min(limit, unsatLimit(rungs));
                work += rungs.stream().mapToLong(Rung::work).sum();
            }
        }
        BadSettingException.require(
                !reached.isEmpty(),
                "formulas of this encoding cannot grow: its rules were read at the benchmark's sizes, and"
                        + " have no solution at larger ones, whatever the data; keep the benchmark's sizes, or profile larger formulas",
                Setting.VARIABLES);
        return new Growth(census, limit, isCheap);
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

    private static List<Rung> climb(
            Encoding encoding, List<DataLaw> laws, Scaling scaling, InstanceSize start, int variables) {
        List<Rung> rungs = new ArrayList<>();
        for (double next = scaling.variables(start); ; next *= RUNG) {
            InstanceSize size = scaling.scale(start, (int) Math.min(next, variables));
            if (rungs.isEmpty() || scaling.variables(size) > rungs.get(rungs.size() - 1).variables) {
                rungs.add(threshold(
                        encoding,
                        laws,
                        scaling,
                        size,
                        rungs.isEmpty() ? 0 : extrapolate(rungs, scaling.variables(size))));
            }
            if (next >= variables || !rungs.get(rungs.size() - 1).isCheap) {
                return rungs;
            }
        }
    }

    /** The staircase method: tighter after a solution and looser after a refutation, by steps that shrink at each turn. */
    private static Rung threshold(
            Encoding encoding, List<DataLaw> laws, Scaling scaling, InstanceSize size, double guess) {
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
            Formula formula = new Planter(encoding, laws, tried.sizes()).candidate(tried.tuples(), rng);
            TreeSearch search = new TreeSearch(formula.normalized(), rng);
            int next = switch (search.run(MAX_CONFLICTS)) {
                case SOLUTION -> 1;
                case CLOSED -> -1;
                case UNDECIDED -> 0;
            };
            turns += next * direction < 0 ? 1 : 0;
            direction = next == 0 ? direction : next;
            tightness += next * 0.25 / (1 + turns);
            sum += (steps + 1) * tightness;
            conflicts += search.conflicts();
            literals += formula.literals();
        }
        double mean = conflicts / (double) steps;
        return new Rung(
                scaling.variables(size),
                // With no turn, the data cannot reach a threshold, as when it must stay connected.
                turns == 0 ? guess : sum / (steps * (steps + 1) / 2.0),
                mean,
                mean <= CHEAP_CONFLICTS && literals / steps <= CHEAP_LITERALS,
                conflicts + literals / LITERALS_PER_CONFLICT);
    }

    private static double extrapolate(List<Rung> rungs, int variables) {
        Rung top = rungs.get(rungs.size() - 1);
        Rung lower = rungs.get(Math.max(0, rungs.size() - 4));
        double drift = top.tightness - lower.tightness;
        return Math.abs(drift) < LEAST_DRIFT
                ? top.tightness
                : top.tightness
                        + drift
                                * StrictMath.log(variables / (double) top.variables)
                                / StrictMath.log(top.variables / (double) lower.variables);
    }

    /** The logarithm of the conflicts is taken to be a power of the variables. */
    private static int unsatLimit(List<Rung> rungs) {
        Rung top = rungs.get(rungs.size() - 1);
        Rung lower = rungs.get(Math.max(0, rungs.size() - 3));
        double effort = StrictMath.log(top.conflicts + 3);
        double power = rungs.size() == 1
                ? 1
                : StrictMath.log(effort / StrictMath.log(lower.conflicts + 3))
                        / StrictMath.log(top.variables / (double) lower.variables);
        double factor = StrictMath.pow(
                StrictMath.log(Planter.MAX_CONFLICTS) / effort, 1 / Math.min(1, Math.max(LEAST_POWER, power)));
        return (int) Math.min(Formula.MAX_VARIABLES, top.variables * factor);
    }

    /** The counts vary as the benchmark's do, if the label that each tends to can be found. Otherwise both labels get the same. */
    private static Census around(Encoding encoding, List<DataLaw> laws, InstanceSize size, boolean canDecide) {
        int count = Census.DRAWS / 4;
        List<InstanceSize> same = Collections.nCopies(count / 2, size);
        if (!canDecide || laws.stream().allMatch(law -> law.noise() < LEAST_NOISE)) {
            return new Census(same, same);
        }
        Rng rng = new Rng(3);
        int[] sizes = size.sizes();
        List<InstanceSize> drawn = Stream.generate(() -> InstanceSize.of(
                        sizes,
                        IntStream.range(0, laws.size())
                                .map(r -> CountLaw.draw(
                                        encoding.relations().get(r),
                                        laws.get(r),
                                        size.tuples().get(r),
                                        sizes,
                                        rng))))
                .limit(count)
                .toList();
        return Census.decide(encoding, laws, drawn, BUDGET / 2).orElse(new Census(same, same));
    }
}
