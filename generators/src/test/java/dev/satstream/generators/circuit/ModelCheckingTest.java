package dev.satstream.generators.circuit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.generators.solve.Judge;
import dev.satstream.generators.variation.Streams;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Profiler;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelCheckingTest {
    // Two latches count the steps in which the input is true, and the bad state is the count 3.
    private static final String COUNTER =
            "aag 10 1 2 0 7 1 %d\n2\n4 13%s\n6 19\n20\n%s8 4 3\n10 5 2\n12 9 11\n14 4 2\n16 15 7\n18 16 16\n20 4 6\n";

    @TempDir
    Path folder;

    private Path counter(String reset, String constraint) {
        Path file = folder.resolve("counter.aag");
        AtomicFiles.write(
                file,
                COUNTER.formatted(constraint.isEmpty() ? 0 : 1, reset, constraint.isEmpty() ? "" : constraint + "\n"));
        return file;
    }

    @ParameterizedTest
    @CsvSource({
        "'', '', 3, UNSAT",
        "'', '', 4, SAT",
        "' 1', '', 2, UNSAT",
        "' 1', '', 3, SAT",
        "' 4', '', 3, SAT",
        "'', 3, 9, UNSAT",
        "'', 2, 4, SAT"
    })
    void anUnrollingHasTheInitialStateTheConstraintsAndTheProperty(
            String reset, String constraint, int frames, Label label) {
        assertThat(Judge.label(Aiger.readSequential(counter(reset, constraint), "counter")
                        .unroll(frames)
                        .orElseThrow()))
                .isEqualTo(label);
    }

    @Test
    void mutatedDesignsGiveWholeCircuitsOfBothLabels() {
        Profile profile = Designs.profile(
                List.of(counter("", "")),
                5,
                new Profiler(GeneratorChoice.AUTO, Benchmark.SOLVE_LIMIT, notice -> {}, () -> {}));
        List<Instance> made = Streams.certified(Streams.stored(profile, text -> text), "bmc", 40);

        assertThat(made)
                .allMatch(one -> WholeCircuit.TEST.test(one.formula()))
                .filteredOn(one -> one.label() == Label.SAT)
                .hasSize(20);
        assertThat(Streams.novelty(made, List.of())).isGreaterThan(0.5);
    }

    @Test
    void formulasOfCircuitsThatAreNoMitersGiveNewWholeOnes() {
        Design design = Aiger.readSequential(counter("", ""), "counter");
        List<Formula> real = IntStream.range(0, 20)
                .mapToObj(seed -> design.mutated(1, new Rng(seed)).unroll(8 + seed))
                .flatMap(Optional::stream)
                .toList();
        Profile profile = Streams.profile(Streams.benchmark(real), "assertions");
        List<Instance> made = Streams.certified(profile, "assertions", 40);

        assertThat(made)
                .allMatch(one -> WholeCircuit.TEST.test(one.formula()) && Judge.label(one.formula()) == one.label());
        assertThat(Streams.novelty(made, real)).isGreaterThan(0.9);
        assertThat(Streams.certified(profile.withVariables(2000), "assertions", 4))
                .allMatch(one -> one.formula().variables() > 1000);
    }
}
