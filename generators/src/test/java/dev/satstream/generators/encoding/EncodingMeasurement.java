package dev.satstream.generators.encoding;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.generators.label.Labelling;
import dev.satstream.generators.solve.Cadical;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.Profile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Prints the manual's figures for the generator. It runs only by name, and needs CaDiCaL and {@code -Dsatstream.data}. */
class EncodingMeasurement {
    private static final int TRAIN = 20;
    private static final int COUNT = 400;
    private static final int GROWN = 10;

    @TempDir
    Path folder;

    private static List<Instance> real(String source, Problem problem) {
        if (source == null) {
            return problem.formulas(TRAIN + COUNT, 0);
        }
        Path data = Path.of(System.getProperty("satstream.data"), source);
        return Benchmark.load(List.of(data), Benchmark.SOLVE_LIMIT, notice -> {}).splits().entrySet().stream()
                .sorted(Map.Entry.comparingByKey())
                .filter(split -> split.getKey() != Split.TEST)
                .flatMap(split -> split.getValue().stream())
                .map(Benchmark.Entry::instance)
                .toList();
    }

    /** So many formulas, with equally many of each label, after skipping some. */
    private static List<Instance> take(List<Instance> all, int skipped, int count) {
        List<Instance> shuffled = new ArrayList<>(all);
        new Rng(0).shuffle(shuffled);
        Collection<List<Instance>> labels = shuffled.stream()
                .collect(Collectors.groupingBy(Instance::label, TreeMap::new, Collectors.toList()))
                .values();
        return labels.stream()
                .flatMap(own -> own.stream().skip(skipped / labels.size()).limit(count / labels.size()))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "structured/easy/k-clique, CLIQUE",
        "structured/easy/k-domset, DOMINATING_SET",
        "structured/easy/k-vercov, VERTEX_COVER",
        "structured/medium/k-clique, CLIQUE",
        "structured/medium/k-domset, DOMINATING_SET",
        "structured/medium/k-vercov, VERTEX_COVER",
        "families/colouring, COLOURING_BY_VERTEX",
        "structured/satlib/flat50-115, COLOURING_BY_VERTEX",
        ", COLOURING_BY_COLOUR",
        ", SET_COVER",
        ", HAMILTONIAN_CYCLE",
        ", LATIN_SQUARE",
        ", QUEENS",
        ", LIST_COLOURING",
        ", ORDER_COLOURING",
        ", TIMETABLE"
    })
    void fromTwentyFormulas(String source, Problem problem) throws Exception {
        List<Instance> all = real(source, problem);
        List<Instance> train = take(all, 0, TRAIN);
        List<Instance> fresh = take(all, TRAIN, COUNT);
        Profile profile = Profiles.of(train);
        List<Instance> planted = Profiles.certified(profile, COUNT);
        FormulaStream stream = Profiles.stream(profile);
        List<Instance> made = stream.solves()
                ? LongStream.range(0, COUNT)
                        .mapToObj(stream.labelledBy(Labelling.Labels.SOLVER)::get)
                        .toList()
                : planted;
        int variables =
                3 * all.stream().mapToInt(one -> one.formula().variables()).sum() / all.size();
        List<Instance> grown = Profiles.certified(Profiles.grown(profile, problem, variables), GROWN);
        for (Label label : Label.values()) {
            conflicts(grown, label);
        }
        assertThat(Stream.of(made, planted, grown).flatMap(List::stream))
                .allMatch(one -> problem.isInstance(new Cnf(one.formula())));
        System.out.printf(
                Locale.ROOT,
                "| %s | %s | %.1f | %.1f | %.1f | %.1f | %.1f | %.0f | %.0f | %s |%n",
                source == null ? problem : source,
                stream.solves() ? "solver" : "planted",
                conflicts(fresh, Label.SAT),
                conflicts(made, Label.SAT),
                conflicts(planted, Label.SAT),
                conflicts(fresh, Label.UNSAT),
                conflicts(made, Label.UNSAT),
                overlap(fresh, train),
                overlap(made, train),
                unsatLimit(profile));
    }

    private double conflicts(List<Instance> instances, Label label) throws Exception {
        return Cadical.meanConflicts(instances, label, folder);
    }

    /** The audit's measure, in percent. */
    private static double overlap(List<Instance> instances, List<Instance> train) {
        List<Set<List<Integer>>> known =
                train.stream().map(one -> new Cnf(one.formula()).clauses).toList();
        return instances.stream()
                .map(one -> new Cnf(one.formula()).clauses)
                .mapToDouble(own -> known.stream()
                        .mapToDouble(other -> {
                            long shared = own.stream().filter(other::contains).count();
                            return 100.0 * shared / (own.size() + other.size() - shared);
                        })
                        .max()
                        .orElseThrow())
                .average()
                .orElseThrow();
    }

    private static int unsatLimit(Profile profile) {
        return ((EncodingFamily) profile.withVariables(3000).first().family()).unsatLimit();
    }

    @ParameterizedTest
    @CsvSource({
        "structured/easy/k-clique, 0",
        "structured/easy/k-domset, 0",
        "structured/easy/k-vercov, 0",
        "structured/easy/k-clique, 100",
        "structured/easy/k-clique, 500",
        "structured/easy/k-vercov, 130",
        "structured/easy/k-vercov, 700",
        "families/colouring, 270",
        "families/colouring, 27000"
    })
    void speedOnOneThread(String source, int variables) {
        Profile profile = Profiles.of(take(real(source, null), 0, TRAIN));
        FormulaStream stream = Profiles.stream(
                variables == 0 ? profile : profile.withSatShare(1).withVariables(variables));
        double[] rates = new double[5];
        long index = 0;
        long clauses = 0;
        for (int pass = 0; pass < rates.length; pass++) {
            long first = index;
            long start = System.nanoTime();
            while (System.nanoTime() - start < 1e9) {
                clauses += stream.get(index++).formula().clauses();
            }
            rates[pass] = (index - first) * 1e9 / (System.nanoTime() - start);
        }
        Arrays.sort(rates);
        assertThat(rates[2]).isPositive();
        System.out.printf(
                Locale.ROOT,
                "| %s | %d | %d clauses | %.0f a second |%n",
                source,
                variables,
                clauses / index,
                rates[2]);
    }
}
