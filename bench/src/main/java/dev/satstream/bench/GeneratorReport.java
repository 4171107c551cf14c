package dev.satstream.bench;

import dev.satstream.core.Rng;
import dev.satstream.core.io.Dimacs;
import dev.satstream.producer.benchmark.Recipe;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** The generators by JMH, beside generate-and-test with CaDiCaL. */
final class GeneratorReport {
    private static final int[] SIZES = {15, 20, 50, 75, 100, 150, 200, 250, 500, 1000, 100_000};
    private static final int LARGEST_SOLVED = 250;

    private GeneratorReport() {}

    static void run(Path scratch) throws RunnerException {
        Path file = scratch.resolve("f.cnf");
        Path trivial = scratch.resolve("trivial.cnf");
        Dimacs.write(Recipe.randomThreeSat(4, 4, new Rng(0)), trivial);
        System.out.println(
                "| n | m | CaDiCaL pair, ms | cube pair, us | speed-up | ns a clause | refutation, in cube pairs |\n|---|---|---|---|---|---|---|");
        for (int n : SIZES) {
            int m = Recipe.threeSatClauses(n);
            double cube = micros("cubePair", n, 1);
            double solver = n > LARGEST_SOLVED
                    ? 0
                    : Bench.median(IntStream.range(0, n <= 100 ? 200 : n <= 200 ? 31 : 11)
                            .mapToDouble(i -> generateAndTest(n, new Rng(n, i), file, trivial)));
            System.out.printf(
                    Locale.ROOT,
                    "| %,d | %,d | %s | %,.1f | %s | %.1f | %.1f |%n",
                    n,
                    m,
                    solver == 0 ? "" : String.format(Locale.ROOT, "%,.2f", 1e3 * solver),
                    cube,
                    solver == 0 ? "" : String.format(Locale.ROOT, "%,.0f", 1e6 * solver / cube),
                    1e3 * cube / (2 * m),
                    micros("refutation", n, 1) / cube);
        }
        double alone = micros("cubePair", 250, 1);
        System.out.printf(
                Locale.ROOT,
                "%nAt n = 250, two threads make %.2f times the pairs of one, and the random draws alone take %.0f%% of the time.%n",
                2 * alone / micros("cubePair", 250, 2),
                100 * micros("drawsAlone", 250, 1) / alone);
    }

    private static double micros(String method, int n, int threads) throws RunnerException {
        return new Runner(new OptionsBuilder()
                        .include("GeneratorBenchmark." + method)
                        .param("n", Integer.toString(n))
                        .threads(threads)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .runSingle()
                .getPrimaryResult()
                .getStatistics()
                .getPercentile(50);
    }

    /** The solver's time until both labels have come up. A call on a trivial formula, just before, is taken off each. */
    private static double generateAndTest(int n, Rng rng, Path file, Path trivial) {
        Set<Integer> labels = new HashSet<>();
        double seconds = 0;
        while (labels.size() < 2) {
            Dimacs.write(Recipe.randomThreeSat(n, Recipe.threeSatClauses(n), rng), file);
            double startUp = Cadical.run(trivial, "-q").seconds();
            Cadical.Call call = Cadical.run(file, "-q");
            labels.add(call.code());
            seconds += call.seconds() - startUp;
        }
        return seconds;
    }
}
