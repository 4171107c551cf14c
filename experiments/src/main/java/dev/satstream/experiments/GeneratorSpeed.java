package dev.satstream.experiments;

import dev.satstream.core.Rng;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.TextFiles;
import dev.satstream.core.score.Estimate;
import dev.satstream.producer.benchmark.Recipe;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Shape;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The paper's table 1: the time for one SAT and one UNSAT formula, by construction and by generate-and-test. */
public final class GeneratorSpeed {
    private static final int[] SIZES = {15, 20, 50, 75, 100, 150, 200, 250, 500, 1000};
    private static final double[] PAPER_SOLVER = {0.66, 0.87, 2.26, 4.47, 8.98, 66.1, 525, 4080};
    private static final double[] PAPER_GENERATOR = {0.54, 0.71, 1.81, 2.71, 3.64, 5.47, 7.42, 9.32, 19.3, 39.0};
    private static final int REPEATS = 200;
    private static final int PAIRS_A_REPEAT = 20;

    private GeneratorSpeed() {}

    /** 3-SAT at the phase transition, with the slack shares that it has under a solver's model. */
    public static Profile threeSat(int... sizes) {
        Profile.Side side = new Profile.Side(
                Arrays.stream(sizes)
                        .mapToObj(n -> {
                            int m = Recipe.threeSatClauses(n);
                            int one = (int) (0.410 * m);
                            int two = (int) (0.134 * m);
                            return new Shape(
                                    n,
                                    List.of(
                                            new Shape.Kind(3, 0, m - one - two),
                                            new Shape.Kind(3, 1, one),
                                            new Shape.Kind(3, 2, two)));
                        })
                        .toList(),
                List.of(1.0));
        return new Profile(0.5, side, side);
    }

    static Findings run(Lab lab) {
        boolean solver = Cadical.isInstalled();
        Findings findings = new Findings(
                "variables",
                "Medians of " + REPEATS + " pairs on one thread, without process start-up. "
                        + (!solver
                                ? "Install cadical for the solver's column."
                                : lab.scale().full()
                                        ? ""
                                        : "Scaled down: CaDiCaL gets 31 pairs from n = 150, and 7 at n = 250."));
        // So that the first size is not timed before the compiler has been at it.
        IntStream.range(0, 5).forEach(warmUp -> generatorMillis(100));
        for (int i = 0; i < SIZES.length; i++) {
            int n = SIZES[i];
            findings.add("3-SAT", n, "cube pair, ms", median(generatorMillis(n)), PAPER_GENERATOR[i]);
            if (solver && i < PAPER_SOLVER.length) {
                int repeats = lab.scale().full() || n <= 100 ? REPEATS : n <= 200 ? 31 : 7;
                findings.add("3-SAT", n, "CaDiCaL pair, ms", median(solverMillis(lab, n, repeats)), PAPER_SOLVER[i]);
            }
        }
        return findings;
    }

    private static double[] generatorMillis(int n) {
        FormulaStream stream = FormulaStream.of(threeSat(n), Data.TARGET_AWARE.settings, 0);
        return LongStream.range(0, REPEATS)
                .mapToDouble(repeat -> {
                    long start = System.nanoTime();
                    LongStream.range(2 * PAIRS_A_REPEAT * repeat, 2 * PAIRS_A_REPEAT * (repeat + 1))
                            .forEach(stream::get);
                    return (System.nanoTime() - start) / 1e6 / PAIRS_A_REPEAT;
                })
                .toArray();
    }

    /** The slow part, so each time is kept as it comes, and a resume goes on from there. */
    private static double[] solverMillis(Lab lab, int n, int repeats) {
        Path folder = lab.home().resolve("experiments/solver-times");
        Path file = folder.resolve(n + ".txt");
        List<String> times = new ArrayList<>(
                Files.exists(file) ? TextFiles.read(file).lines().toList() : List.of());
        AtomicFiles.write(file, String.join("\n", times));
        while (times.size() < repeats) {
            lab.stop().check();
            times.add(Double.toString(1e3 * Cadical.generateAndTest(n, new Rng(n, times.size()), folder)));
            AtomicFiles.write(file, String.join("\n", times));
        }
        return times.stream().limit(repeats).mapToDouble(Double::parseDouble).toArray();
    }

    /** With the 95% interval that the order of the samples gives. */
    static Estimate median(double[] samples) {
        double[] sorted = DoubleStream.of(samples).sorted().toArray();
        int outside = (int) Math.max(0, (sorted.length - 1.96 * Math.sqrt(sorted.length)) / 2 - 0.5);
        return new Estimate(
                (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2,
                sorted[outside],
                sorted[sorted.length - 1 - outside]);
    }
}
