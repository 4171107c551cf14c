package dev.satstream.generators.circuit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.generators.audit.Audit;
import dev.satstream.generators.audit.Authenticity;
import dev.satstream.generators.solve.Cadical;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Profiler;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Prints the manual's figures for the generator. It runs only by name, and needs CaDiCaL and {@code -Dsatstream.data}. */
class CircuitMeasurement {
    private static final Path FAMILIES = Path.of(System.getProperty("satstream.data", ""), "families");
    private static final int LIMIT_SECONDS = 30;

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"miters", "miters-larger", "miters-abc"})
    void fromTwentyFormulas(String family) throws Exception {
        Benchmark whole = Benchmark.load(List.of(FAMILIES.resolve(family)), Benchmark.SOLVE_LIMIT, notice -> {});
        List<Benchmark.Entry> all = new ArrayList<>(whole.training());
        new Rng(0).shuffle(all);
        List<Benchmark.Entry> train = Stream.of(Label.values())
                .flatMap(label -> all.stream()
                        .filter(entry -> entry.instance().label() == label)
                        .limit(10))
                .toList();
        all.removeAll(train);
        all.addAll(whole.split(Split.VALID));
        List<Instance> fresh = all.stream().map(Benchmark.Entry::instance).toList();
        Profile profile = CircuitGeneratorTest.profile(
                train.stream().map(Benchmark.Entry::instance).toList(), "auto");
        List<Instance> made = CircuitGeneratorTest.certified(profile, 200);
        assertThat(made).extracting(Instance::formula).allMatch(WholeCircuit.TEST);
        Audit audit = Audit.of(
                CircuitGeneratorTest.stream(profile), new Benchmark(Map.of(Split.TRAIN, train, Split.VALID, all)), 400);
        // Twenty real formulas would say too little about what the features tell of real labels.
        Audit.Classifier features = Audit.of(
                        CircuitGeneratorTest.stream(profile), new Benchmark(Map.of(Split.TRAIN, all)), 400)
                .classifier();
        List<Authenticity> labels = audit.likeness().authenticity();
        System.out.printf(
                Locale.ROOT,
                "| %s | %.0f | %.0f | %.0f | %.0f | %.0f | %.0f | %.0f | %.0f | %s |%n",
                family,
                Cadical.meanConflicts(fresh, Label.SAT, folder),
                Cadical.meanConflicts(made, Label.SAT, folder),
                Cadical.meanConflicts(fresh, Label.UNSAT, folder),
                Cadical.meanConflicts(made, Label.UNSAT, folder),
                100
                        * labels.stream()
                                .mapToDouble(Authenticity::realOverlap)
                                .average()
                                .orElseThrow(),
                100
                        * labels.stream()
                                .mapToDouble(Authenticity::overlap)
                                .average()
                                .orElseThrow(),
                100 * features.realAccuracy(),
                100 * features.syntheticAccuracy(),
                audit.verdict().grade().key());
        System.out.println(
                profile.first().family().details() + " " + audit.verdict().faults());
        CircuitFamily part = (CircuitFamily) profile.first().family();
        System.out.println("real "
                + means(part.sources().stream().map(source -> source.circuit).toList()));
        System.out.println("stream "
                + means(made.stream()
                        .flatMap(one -> Miter.of(one.formula()).stream())
                        .flatMap(miter -> miter.sides().stream())
                        .toList()));
    }

    private static String means(List<Circuit> sides) {
        Function<ToDoubleFunction<Circuit>, Double> mean =
                measure -> sides.stream().mapToDouble(measure).average().orElseThrow();
        return String.format(
                Locale.ROOT,
                "%d sides | %.0f inputs | %.0f gates | %.0f deep | %.0f%% fan out | %.2f loops a gate",
                sides.size(),
                mean.apply(Circuit::inputs),
                mean.apply(side -> side.gates().count()),
                mean.apply(Circuit::depth),
                mean.apply(side -> 100.0
                        * IntStream.of(side.fanouts())
                                .skip(side.inputs() + 1)
                                .filter(count -> count > 1)
                                .count()
                        / side.gates().count()),
                // Each wire beyond those of a spanning tree closes a loop, where two paths meet again.
                mean.apply(side -> (side.gates().mapToInt(type -> type.arity).sum() - side.size() + 1.0)
                        / side.gates().count()));
    }

    private static FormulaStream stream(String design, int variables) {
        Profiler profiler = new Profiler(GeneratorChoice.AUTO, Benchmark.SOLVE_LIMIT, notice -> {}, () -> {});
        return CircuitGeneratorTest.stream(
                Designs.profile(List.of(FAMILIES.resolve("epfl/" + design + ".aig")), null, profiler)
                        .withVariables(variables));
    }

    /** The pairs are timed in the first and in the fifth second, since rewrites are kept and so get cheaper. */
    @ParameterizedTest
    @CsvSource({
        "multiplier, 2000",
        "multiplier, 20000",
        "multiplier, 200000",
        "square, 20000",
        "div, 20000",
        "sqrt, 20000",
        "sin, 20000",
        "log2, 20000"
    })
    void speedOnOneThread(String design, int variables) {
        FormulaStream stream = stream(design, variables);
        double[] millis = new double[5];
        long index = 0;
        long made = 0;
        for (int pass = 0; pass < millis.length; pass++) {
            long first = index;
            long start = System.nanoTime();
            for (made = 0; System.nanoTime() - start < 1e9; index += 2) {
                made += stream.get(index).formula().variables()
                        + stream.get(index + 1).formula().variables();
            }
            millis[pass] = (System.nanoTime() - start) / 1e6 / ((index - first) / 2);
            made /= (index - first) / 2;
        }
        assertThat(stream.get(1).flaw()).isEmpty();
        System.out.printf(
                Locale.ROOT,
                "| %s | %d | %.1f | %.1f | %.1f million a second |%n",
                design,
                variables,
                millis[0],
                millis[4],
                made / millis[4] / 1e3);
    }

    @ParameterizedTest
    @CsvSource({
        "multiplier, 2000",
        "multiplier, 20000",
        "square, 20000",
        "div, 20000",
        "sqrt, 20000",
        "sin, 20000",
        "log2, 20000"
    })
    void solvingAPair(String design, int variables) throws Exception {
        FormulaStream stream = stream(design, variables);
        List<String> seconds = new ArrayList<>();
        for (int index = 0; index < 2; index++) {
            long start = System.nanoTime();
            boolean isDecided =
                    Cadical.conflicts(stream.get(index), LIMIT_SECONDS, folder).isPresent();
            seconds.add(
                    isDecided
                            ? String.format(Locale.ROOT, "%.2f", (System.nanoTime() - start) / 1e9)
                            : "over " + LIMIT_SECONDS);
        }
        System.out.println("| " + design + " | " + variables + " | " + String.join(" | ", seconds) + " |");
    }
}
