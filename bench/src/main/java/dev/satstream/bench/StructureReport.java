package dev.satstream.bench;

import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Split;
import dev.satstream.core.io.Dimacs;
import dev.satstream.experiments.Cadical;
import dev.satstream.producer.audit.Audit;
import dev.satstream.producer.audit.Gap;
import dev.satstream.producer.audit.Novelty;
import dev.satstream.producer.audit.Statistic;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profiler;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A stream against a benchmark's held-out formulas, which its profile has not seen, with CaDiCaL as the judge of labels and hardness. */
final class StructureReport {
    private static final int FORMULAS = 200;
    private static final long TIMING_NANOS = 2_000_000_000L;
    private static final Pattern CONFLICTS = Pattern.compile("(?m)^c conflicts: +(\\d+)");
    private static final Set<Statistic> COMPARED =
            Set.of(Statistic.CLAUSES_PER_VARIABLE, Statistic.NEIGHBOURS, Statistic.SIGN_BALANCE);

    /** CaDiCaL's answer for a formula with the given label. */
    private record Solved(Label label, boolean agrees, long conflicts) {}

    private StructureReport() {}

    static void run(GeneratorChoice choice, List<String> folders, Path scratch) {
        System.out.println(
                "| benchmark | generator | profiling, s | formulas/s | labels confirmed | SAT conflicts | UNSAT conflicts | largest distance | novelty | verdict |\n|---|---|---|---|---|---|---|---|---|---|");
        folders.forEach(folder -> System.out.println(row(choice, Path.of(folder), scratch.resolve("solved.cnf"))));
    }

    private static String row(GeneratorChoice choice, Path folder, Path file) {
        Benchmark benchmark = Benchmark.load(List.of(folder), Benchmark.SOLVE_LIMIT, System.err::println);
        long start = System.nanoTime();
        FormulaStream stream = FormulaStream.of(
                new Profiler(choice, Benchmark.SOLVE_LIMIT, System.err::println, () -> {}).measure(benchmark),
                GeneratorSettings.DEFAULT,
                0);
        double profiling = (System.nanoTime() - start) / 1e9;
        List<Benchmark.Entry> heldOut = Stream.of(Split.VALID, Split.TEST)
                .flatMap(split -> benchmark.split(split).stream())
                .toList();
        List<Solved> real =
                heldOut.stream().map(entry -> solve(entry.instance(), file)).toList();
        List<Solved> synthetic = LongStream.range(0, FORMULAS)
                .mapToObj(index -> solve(stream.get(index), file))
                .toList();
        // An audit compares with the train split, and takes the valid split for fresh formulas.
        List<Gap> gaps = Audit.of(stream, new Benchmark(Map.of(Split.TRAIN, heldOut)), 2 * FORMULAS)
                .likeness()
                .gaps();
        Audit audit = Audit.of(
                stream, new Benchmark(Map.of(Split.TRAIN, benchmark.training(), Split.VALID, heldOut)), 2 * FORMULAS);
        Novelty novelty = audit.likeness().novelty();
        return String.format(
                Locale.ROOT,
                "| %s | %s | %.0f | %,.0f | %d of %d | %s | %s | %.2f | %.2f, %.2f | %s |",
                folder,
                stream.describe(),
                profiling,
                rate(stream),
                synthetic.stream().filter(Solved::agrees).count(),
                FORMULAS,
                conflicts(Label.SAT, synthetic, real),
                conflicts(Label.UNSAT, synthetic, real),
                gaps.stream()
                        .filter(gap -> COMPARED.contains(gap.statistic()))
                        .mapToDouble(Gap::distance)
                        .max()
                        .orElse(0),
                novelty.synthetic(),
                novelty.real(),
                audit.verdict().grade());
    }

    private static Solved solve(Instance instance, Path file) {
        Dimacs.write(instance.formula(), file);
        Cadical.Call call = Cadical.run(file, "-v");
        return new Solved(
                instance.label(),
                call.label() == instance.label(),
                CONFLICTS
                        .matcher(call.output())
                        .results()
                        .mapToLong(found -> Long.parseLong(found.group(1)))
                        .findFirst()
                        .orElseThrow());
    }

    /** The synthetic mean, and then the real one. */
    private static String conflicts(Label label, List<Solved> synthetic, List<Solved> real) {
        double[] means = Stream.of(synthetic, real)
                .mapToDouble(all -> all.stream()
                        .filter(one -> one.label() == label)
                        .mapToLong(Solved::conflicts)
                        .average()
                        .orElse(Double.NaN))
                .toArray();
        return Double.isNaN(means[0]) ? "" : String.format(Locale.ROOT, "%,.1f, %,.1f", means[0], means[1]);
    }

    /** On one thread, after a warm-up of the same length. */
    private static double rate(FormulaStream stream) {
        long made = 0;
        for (int pass = 0; pass < 2; pass++) {
            made = 0;
            for (long start = System.nanoTime(); System.nanoTime() - start < TIMING_NANOS; made++) {
                stream.get(made);
            }
        }
        return 1e9 * made / TIMING_NANOS;
    }
}
