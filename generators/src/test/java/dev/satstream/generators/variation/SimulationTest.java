package dev.satstream.generators.variation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.Shuffle;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.Profile;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SimulationTest {
    /** A Feistel cipher over the plain text's variables and then the key's. Each gate is x XOR (y AND z), so a round has two for each bit. */
    private static Formula cipher(int half, int rounds, Rng rng) {
        int[] state = IntStream.rangeClosed(1, 2 * half).toArray();
        List<Boolean> values = new ArrayList<>(
                Stream.generate(rng::nextBoolean).limit(4L * half + 1).toList());
        List<int[]> clauses = new ArrayList<>();
        IntStream.of(state).forEach(bit -> clauses.add(new int[] {values.get(bit) ? bit : -bit}));
        for (int round = 0; round < rounds; round++) {
            int[] old = state.clone();
            for (int i = 0; i < half; i++) {
                int keyed = gate(
                        2 * half + 1 + (round * half + i) % (2 * half),
                        old[(i + 1) % half],
                        old[(i + 3) % half],
                        values,
                        clauses);
                state[i] = gate(old[half + i], keyed, old[(i + 2) % half], values, clauses);
                state[half + i] = old[i];
            }
        }
        IntStream.of(state).forEach(bit -> clauses.add(new int[] {values.get(bit) ? bit : -bit}));
        return Formula.of(values.size() - 1, clauses);
    }

    private static int gate(int x, int y, int z, List<Boolean> values, List<int[]> clauses) {
        int out = values.size();
        values.add(values.get(x) ^ (values.get(y) && values.get(z)));
        for (int sign : new int[] {1, -1}) {
            clauses.addAll(
                    List.of(new int[] {y, sign * x, -sign * out}, new int[] {z, sign * x, -sign * out}, new int[] {
                        -y, -z, sign * x, sign * out
                    }));
        }
        return out;
    }

    private static void assertNewInstances(List<Instance> made, List<Formula> real) {
        assertThat(made).allMatch(one -> Checkers.hasSkeletonOf(real, one.formula(), clause -> clause.size() == 1));
        assertThat(Streams.novelty(made, real)).isGreaterThan(0.9);
    }

    @Test
    void aShuffledCipherThatNoSolverHasLabelledGetsItsSatStream() {
        List<Formula> real = IntStream.range(0, 4)
                .mapToObj(Rng::new)
                .map(rng -> Shuffle.of(cipher(32, 24, rng), rng))
                .toList();
        Profile profile = Streams.profile(new Benchmark(Map.of(), real), "auto").withSatShare(1);

        assertNewInstances(Streams.certified(profile, "simulation", 10), real);
        assertThat(Streams.stream(profile).solves()).isFalse();
    }

    @Test
    void theSolverFindsTheUnsatOnesOfASmallCipher() {
        List<Formula> real = IntStream.range(0, 12)
                .mapToObj(seed -> cipher(6, 6, new Rng(seed)))
                .toList();
        List<Instance> made = Streams.certified(
                Streams.profile(Streams.benchmark(real), "simulation").withSatShare(0.5), "simulation", 40);

        assertNewInstances(made, real);
        assertThat(made).filteredOn(one -> one.label() == Label.UNSAT).hasSize(20);
    }

    @Test
    void aConditionThatRandomInputsNeverMeetIsKept() {
        Formula cipher = cipher(16, 24, new Rng(0));
        int all = cipher.variables() + 21;
        IntStream and = IntStream.concat(
                IntStream.range(all - 20, all).flatMap(input -> IntStream.of(-all, input, 0)),
                IntStream.concat(IntStream.range(all - 20, all).map(input -> -input), IntStream.of(all, 0, all, 0)));
        Formula real = Formula.of(
                all, IntStream.concat(IntStream.of(cipher.terminated()), and).toArray());

        assertThat(Streams.certified(
                        Streams.profile(new Benchmark(Map.of(), List.of(real)), "simulation")
                                .withSatShare(1),
                        "simulation",
                        10))
                .allMatch(one -> one.formula().literal(one.formula().literals() - 1) == all);
    }

    @Test
    void unitClausesThatAreNoDataAreNotTakenForIt() {
        List<Formula> real = Encoded.COLOURING_WITH_COUNTERS.formulas(6).stream()
                .map(formula -> Formula.of(
                        formula.variables(),
                        IntStream.concat(
                                        IntStream.of(formula.terminated()),
                                        IntStream.rangeClosed(1, 6).flatMap(variable -> IntStream.of(variable, 0)))
                                .toArray()))
                .toList();
        assertThatThrownBy(() -> Streams.profile(Streams.benchmark(real), "simulation"))
                .hasMessageContaining("no circuits with unit clauses");
    }
}
