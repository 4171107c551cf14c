package dev.satstream.generators.variation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.generators.audit.Audit;
import dev.satstream.generators.recipes.UniformClauses;
import dev.satstream.generators.solve.Judge;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.Profile;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SubformulasTest {
    @Property(tries = 150, seed = "3")
    void anyFormulasPartsHaveTheirRightLabels(@ForAll long seed) {
        Rng rng = new Rng(seed);
        int variables = 1 + rng.nextInt(12);
        List<Formula> real = Stream.generate(() -> Formula.of(
                        variables,
                        Stream.concat(
                                        Stream.of(new int[] {1}),
                                        Stream.generate(() -> IntStream.generate(() ->
                                                        (1 + rng.nextInt(variables)) * (rng.nextBoolean() ? 1 : -1))
                                                .limit(rng.nextInt(30) == 0 ? rng.nextInt(2) : 2 + rng.nextInt(2))
                                                .toArray()))
                                .limit(1 + rng.nextInt(4 * variables))
                                .toList()))
                .limit(3)
                .toList();

        assertThat(Streams.certified(Streams.profile(Streams.benchmark(real), "subformulas"), "subformulas", 8))
                .allMatch(one -> Judge.label(one.formula()) == one.label());
    }

    @Test
    void theAuditNeverCallsThemGood() {
        Benchmark real = Streams.benchmark(Encoded.XORS.formulas(20));
        Audit audit = Audit.of(Streams.stream(Streams.profile(real, "subformulas")), real, 40);

        assertThat(audit.nature().words()).isEqualTo("parts of your formulas");
        assertThat(audit.verdict().faults()).contains("it has parts of your formulas, and no new instances");
    }

    @Test
    void formulasThatAreTooLargeAndHaveNoLabelGiveSmallLabelledOnes() {
        Formula large = UniformClauses.threeSat(5000, 21_000, new Rng(0));
        List<Instance> made =
                Streams.certified(Streams.profile(new Benchmark(Map.of(), List.of(large)), "auto"), "subformulas", 4);

        assertThat(made).allMatch(one -> one.formula().literals() <= 50_000);
        assertThat(Streams.novelty(made, List.of(large))).isOne();
    }

    @Test
    void aDamagedWitnessIsRefused() {
        Profile profile = Streams.profile(Streams.benchmark(Encoded.PIGEONS.formulas(10)), "subformulas");
        assertThatThrownBy(() ->
                        Streams.stored(profile, text -> text.replaceFirst("\"witness\":\"[^\"]+", "\"witness\":\"")))
                .hasMessageContaining("damaged");
    }
}
