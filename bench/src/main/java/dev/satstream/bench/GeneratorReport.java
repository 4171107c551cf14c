package dev.satstream.bench;

import dev.satstream.core.Rng;
import dev.satstream.experiments.Cadical;
import dev.satstream.producer.benchmark.UniformClauses;
import java.nio.file.Path;
import java.util.Locale;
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
        System.out.println(
                "| n | m | CaDiCaL pair, ms | default pair, us | speed-up | cube pair, us | speed-up |\n|---|---|---|---|---|---|---|");
        for (int n : SIZES) {
            int m = UniformClauses.threeSatClauses(n);
            double cube = micros("cubePair", n, 1);
            double refutation = micros("refutationPair", n, 1);
            double solver = n > LARGEST_SOLVED
                    ? 0
                    : Bench.median(IntStream.range(0, n <= 100 ? 200 : n <= 200 ? 31 : 11)
                            .mapToDouble(i -> Cadical.generateAndTest(n, new Rng(n, i), scratch)));
            System.out.printf(
                    Locale.ROOT,
                    "| %,d | %,d | %s | %,.1f | %s | %,.1f | %s |%n",
                    n,
                    m,
                    solver == 0 ? "" : String.format(Locale.ROOT, "%,.2f", 1e3 * solver),
                    refutation,
                    speedUp(solver, refutation),
                    cube,
                    speedUp(solver, cube));
        }
        double alone = micros("cubePair", 250, 1);
        System.out.printf(
                Locale.ROOT,
                "%nAt n = 250, two threads make %.2f times the pairs of one, and the random draws alone take %.0f%% of the time.%n",
                2 * alone / micros("cubePair", 250, 2),
                100 * micros("drawsAlone", 250, 1) / alone);
    }

    private static String speedUp(double solverSeconds, double micros) {
        return solverSeconds == 0 ? "" : String.format(Locale.ROOT, "%,.0f", 1e6 * solverSeconds / micros);
    }

    private static double micros(String method, int n, int threads) throws RunnerException {
        return new Runner(new OptionsBuilder()
                        .include("GeneratorBenchmark." + method)
                        .param("n", Integer.toString(n))
                        .threads(threads)
                        // With every core busy, the compiler needs longer.
                        .warmupIterations(threads == 1 ? 3 : 15)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .runSingle()
                .getPrimaryResult()
                .getStatistics()
                .getPercentile(50);
    }
}
