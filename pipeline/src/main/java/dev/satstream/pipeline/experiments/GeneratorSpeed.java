package dev.satstream.pipeline.experiments;

import dev.satstream.core.Rng;
import dev.satstream.core.ServiceException;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.TextFiles;
import dev.satstream.core.score.Estimate;
import dev.satstream.generators.circuit.Designs;
import dev.satstream.generators.label.Labelling;
import dev.satstream.generators.recipes.UniformClauses;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.UnsatMethod;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Shape;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The paper's table 1: the time for one SAT and one UNSAT formula, by construction and by generate-and-test. We add miters. */
public final class GeneratorSpeed {
    private static final int[] SIZES = {15, 20, 50, 75, 100, 150, 200, 250, 500, 1000};
    private static final double[] PAPER_SOLVER = {0.66, 0.87, 2.26, 4.47, 8.98, 66.1, 525, 4080};
    private static final double[] PAPER_GENERATOR = {0.54, 0.71, 1.81, 2.71, 3.64, 5.47, 7.42, 9.32, 19.3, 39.0};
    private static final int[] MITER_SIZES = {1000, 5000, 20_000};
    private static final int MULTIPLIER_BITS = 32;
    private static final int SOLVER_SECONDS = 30;
    private static final int FULL_SOLVER_SECONDS = 600;
    private static final int REPEATS = 200;
    private static final int PAIRS_PER_REPEAT = 20;

    private GeneratorSpeed() {}

    /** 3-SAT at the phase transition, with the slack shares that it has under a solver's model. */
    public static Profile threeSat(int... sizes) {
        Profile.Side side = new Profile.Side(
                Arrays.stream(sizes)
                        .mapToObj(n -> {
                            int m = UniformClauses.threeSatClauses(n);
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

    static ExperimentResult run(ExperimentContext context) {
        boolean solver = Cadical.isInstalled();
        ExperimentResult result = new ExperimentResult(
                "variables",
                "Medians of " + REPEATS
                        + " pairs on one thread, without process start-up. The planted UNSAT formulas are far easier to refute than the solver's random ones. Miters are of a multiplier, and CaDiCaL gets one pair of them. "
                        + (!solver
                                ? "Install cadical for the solver's column."
                                : context.scale().full()
                                        ? ""
                                        : "Scaled down: CaDiCaL gets 31 pairs from n = 150, and 7 at n = 250."));
        // Warms up the JIT compiler before the first size is timed.
        IntStream.range(0, 5)
                .forEach(warmUp -> Stream.of(UnsatMethod.values()).forEach(unsat -> generatorMillis(100, unsat)));
        for (int i = 0; i < SIZES.length; i++) {
            context.stop().check();
            int n = SIZES[i];
            result.add("3-SAT", n, "cube pair, ms", median(generatorMillis(n, UnsatMethod.CUBE)), PAPER_GENERATOR[i]);
            result.add("3-SAT", n, "default pair, ms", median(generatorMillis(n, UnsatMethod.REFUTATION)), null);
            if (solver && i < PAPER_SOLVER.length) {
                int repeats = context.scale().full() || n <= 100 ? REPEATS : n <= 200 ? 31 : 7;
                result.add("3-SAT", n, "CaDiCaL pair, ms", median(solverMillis(context, n, repeats)), PAPER_SOLVER[i]);
            }
        }
        addMiters(context, result, solver);
        return result;
    }

    /** A miter's label cannot be had by drawing again, so CaDiCaL is timed on the generator's own first pair. */
    private static void addMiters(ExperimentContext context, ExperimentResult result, boolean solver) {
        Profile profile = Designs.multiplier(MULTIPLIER_BITS);
        int limit = context.scale().full() ? FULL_SOLVER_SECONDS : SOLVER_SECONDS;
        for (int n : MITER_SIZES) {
            FormulaStream stream = FormulaStream.of(profile.withVariables(n), GeneratorSettings.DEFAULT, 0);
            result.add("miter", n, "default pair, ms", median(generatorMillis(stream, 1)), null);
            if (solver) {
                List<OptionalDouble> pair = LongStream.range(0, 2)
                        .mapToObj(index -> context.stop()
                                .await(
                                        "cadical",
                                        () -> Cadical.solve(stream.get(index).formula(), limit, solverFolder(context))))
                        .toList();
                double millis = 1e3
                        * pair.stream().mapToDouble(one -> one.orElse(limit)).sum();
                result.add(
                        "miter",
                        n,
                        pair.stream().allMatch(OptionalDouble::isPresent)
                                ? "CaDiCaL pair, ms"
                                : "CaDiCaL timed out, ms",
                        new Estimate(millis, millis, millis),
                        null);
            }
        }
    }

    private static Path solverFolder(ExperimentContext context) {
        return context.home().resolve("experiments/solver-times");
    }

    private static double[] generatorMillis(int n, UnsatMethod unsat) {
        return generatorMillis(
                FormulaStream.of(threeSat(n), GeneratorSettings.DEFAULT.withUnsat(unsat), 0)
                        .labelledBy(Labelling.Labels.PLANTED),
                PAIRS_PER_REPEAT);
    }

    private static double[] generatorMillis(FormulaStream stream, int pairs) {
        return LongStream.range(0, REPEATS)
                .mapToDouble(repeat -> {
                    long start = System.nanoTime();
                    LongStream.range(2L * pairs * repeat, 2L * pairs * (repeat + 1))
                            .forEach(stream::get);
                    return (System.nanoTime() - start) / 1e6 / pairs;
                })
                .toArray();
    }

    /** The slow part, so each time is kept as it comes, and a resume goes on from there. */
    private static double[] solverMillis(ExperimentContext context, int n, int repeats) {
        Path folder = solverFolder(context);
        Path file = folder.resolve(n + ".txt");
        List<String> times = new ArrayList<>(
                Files.exists(file) ? TextFiles.read(file).lines().toList() : List.of());
        AtomicFiles.write(file, String.join("\n", times));
        while (times.size() < repeats) {
            context.stop().check();
            try {
                times.add(Double.toString(1e3 * Cadical.generateAndTest(n, new Rng(n, times.size()), folder)));
            } catch (ServiceException e) {
                // Ctrl-C reaches the solver's process too, and may end it before our own signal is set.
                context.stop().pause(Duration.ofMillis(500));
                throw e;
            }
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
