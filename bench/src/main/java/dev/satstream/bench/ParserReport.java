package dev.satstream.bench;

import dev.satstream.core.Formula;
import dev.satstream.core.io.Dimacs;
import dev.satstream.experiments.Cadical;
import dev.satstream.experiments.GeneratorSpeed;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reading a 100 MB file, beside the time that CaDiCaL reports for parsing it. */
final class ParserReport {
    private static final int ROUNDS = 5;

    private ParserReport() {}

    static void run(Path scratch) throws IOException {
        Formula drawn = FormulaStream.of(GeneratorSpeed.threeSat(1_000_000), GeneratorSettings.DEFAULT, 0)
                .get(0)
                .formula();
        // A contradiction comes first, so that CaDiCaL has no clauses to store and only its parser is timed.
        Path file = scratch.resolve("large.cnf");
        Dimacs.write(
                Formula.of(
                        drawn.variables(),
                        IntStream.concat(IntStream.of(1, 0, -1, 0), Arrays.stream(drawn.terminated()))
                                .toArray()),
                file);
        double[] ours = IntStream.range(0, ROUNDS)
                .mapToDouble(i -> Bench.seconds(() -> Dimacs.read(file, System.err::println)))
                .toArray();
        double theirs = Bench.median(IntStream.range(0, ROUNDS)
                .mapToDouble(i -> Double.parseDouble(Pattern.compile("parsed \\d+ clauses in ([0-9.]+) seconds")
                        .matcher(Cadical.run(file, "-v").output())
                        .results()
                        .findFirst()
                        .orElseThrow()
                        .group(1))));
        System.out.printf(
                Locale.ROOT,
                "%d MB: satstream %.2f s (the first read %.2f s), CaDiCaL %.2f s%n",
                Files.size(file) / 1_000_000,
                Bench.median(Arrays.stream(ours)),
                ours[0],
                theirs);
    }
}
