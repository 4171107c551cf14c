package dev.satstream.generators.sampler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.TextFiles;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.label.Labelling;
import dev.satstream.generators.recipes.Recipe;
import dev.satstream.generators.recipes.UniformClauses;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.Profile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(120)
class SamplerTest {
    // Three clauses of two variables, which are SAT, and for an even seed a fourth that makes them UNSAT.
    private static final String FORMULA =
            "echo \"1 2 0 -1 2 0 1 -2 0 $(seq -s ' ' 3 $((s % 1000 + 3))) 0\"; [ $((s % 2)) = 1 ] || echo '-1 -2 0'";

    @TempDir
    Path folder;

    private final List<String> warnings = new ArrayList<>();

    private Profile profile(Sampler sampler) {
        return SamplerFamily.profile(sampler, Labelling.DEFAULT, null, warnings::add);
    }

    private List<Instance> first(Sampler sampler, int count) {
        FormulaStream stream = FormulaStream.of(profile(sampler), GeneratorSettings.DEFAULT, 3);
        return LongStream.range(0, count).parallel().mapToObj(stream::get).toList();
    }

    private List<Instance> first(String command, int count) {
        ProgramSampler sampler = new ProgramSampler(command, Duration.ofSeconds(command.contains("sleep") ? 1 : 60));
        try {
            return first(sampler.checked(), count);
        } finally {
            sampler.close();
        }
    }

    @Test
    void aCommandGivesOneBalancedStreamHoweverItRunsAndThoughItIsKilled() {
        List<Instance> once = first("s={seed}; " + FORMULA, 40);
        assertThat(once)
                .allMatch(one -> one.flaw().isEmpty())
                .filteredOn(one -> one.label() == Label.SAT)
                .hasSize(20);
        assertThat(first(
                        "n=0; while read s; do n=$((n + 1)); [ $n = 9 ] && kill -9 $$; " + FORMULA + "; echo end; done",
                        40))
                .isEqualTo(once);
        assertThat(warnings).isEmpty();
    }

    @Test
    void neighboursShareTheirDrawsAndAnyOrderGivesTheSame() {
        Sampler recipe = Recipe.named("3-sat").orElseThrow();
        LongAdder draws = new LongAdder();
        FormulaStream stream = FormulaStream.of(
                profile((rng, forBenchmark) -> {
                    draws.increment();
                    return recipe.draws(rng, forBenchmark);
                }),
                GeneratorSettings.DEFAULT,
                3);
        List<Instance> backwards = new ArrayList<>(
                LongStream.range(0, 800).mapToObj(i -> stream.get(799 - i)).toList());
        Collections.reverse(backwards);
        assertThat(draws.sum()).isBetween(800L, 1100L);
        assertThat(backwards).doesNotHaveDuplicates().isEqualTo(first(recipe, 800));
    }

    @ParameterizedTest
    @EnumSource
    void everyRecipeIsAFamily(Recipe recipe) {
        assertThat(first(recipe.at(Recipe.Tier.EASY), 32))
                .allMatch(one -> one.flaw().isEmpty())
                .filteredOn(one -> one.label() == Label.SAT)
                .hasSize(16);
    }

    @Test
    void aWitnessSparesTheSolverAndOneLabelIsSaid() {
        Assignment witness = Assignment.random(3000, new Rng(0));
        List<Instance> made = first(
                (rng, forBenchmark) -> () -> {
                    Formula drawn = UniformClauses.threeSat(3000, 14_600, rng);
                    return new Draw(
                            Formula.of(
                                    3000,
                                    IntStream.range(0, drawn.clauses())
                                            .filter(c -> drawn.trueLiterals(c, witness) > 0)
                                            .mapToObj(drawn::clause)
                                            .toList()),
                            witness);
                },
                4);
        assertThat(made).allMatch(one -> witness.equals(one.planted()));
        assertThat(warnings).singleElement().asString().contains("only SAT formulas");
    }

    @Test
    void repeatsAreSaid() {
        first("s=$(({seed} % 4)); " + FORMULA, 1);
        assertThat(warnings).singleElement().asString().contains("only 4 different formulas");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "echo no graph {seed} >&2; exit 3|(?s)for the seed (\\d+), .* ended with code 3.no graph \\1",
                "sleep 60 # {seed}|for the seed \\d+, .* gave no answer in 1.0 s",
                "while read s; do echo 1 0; done # sleep|.* must print 'end' .*",
                "true {seed}|.* no formula: .*",
                "echo hello {seed}|.* not a literal: hello",
                "echo 1 0|(?s).*Put .seed. into a command.*",
                "echo $$ 0 # {seed}|.* gave two different formulas.*",
                "echo 1 0 # {seed}|.* the same formula for 16 seeds.*",
                "echo 1 0; echo v -1 # {seed}|.* the witness violates clause 1",
                "read s; echo error: too dense; echo end|(?s).* failed:.too dense",
                "kill -9 $$ # {seed}|.* was killed by signal 9"
            })
    void aBadSamplerIsNamedWithItsSeed(String command, String message) {
        assertThatThrownBy(() -> first(command, 1))
                .isInstanceOf(BadInputException.class)
                .hasMessageMatching(message);
    }

    @Test
    void aBenchmarkTakesSeedsThatNoStreamHas() {
        Path seeds = folder.resolve("seeds");
        ProgramSampler sampler =
                new ProgramSampler("s={seed}; echo $s >> " + seeds + "; " + FORMULA, Duration.ofMinutes(1));
        new BenchmarkBuilder(sampler, 0, Map.of(Split.TEST, 5)).write(folder.resolve("b"), new StopSignal(), () -> {});
        long highest =
                TextFiles.read(seeds).lines().mapToLong(Long::parseLong).max().orElseThrow();
        AtomicFiles.write(seeds, "");
        first(sampler, 16);
        assertThat(TextFiles.read(seeds).lines()).isNotEmpty().allMatch(seed -> Long.parseLong(seed) > highest);
    }
}
