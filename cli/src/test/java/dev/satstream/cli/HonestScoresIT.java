package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.kafka.Dataset;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.Profile;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A model sees no formula that it is scored on, and one that has seen nothing is no result. */
class HonestScoresIT {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"k-clique", "k-vercov"})
    void aStreamNeverGivesAHeldOutFormula(String family) {
        Outcome.of("benchmark", family, "--train 20 --valid 50 --test 100 --out", folder)
                .ok();
        Benchmark benchmark = Benchmark.load(List.of(folder), Benchmark.SOLVE_LIMIT, notice -> {});
        Set<Set<Set<Integer>>> heldOut = Dataset.HELD_OUT.stream()
                .flatMap(split -> benchmark.split(split).stream())
                .map(entry -> clauses(entry.instance()))
                .collect(Collectors.toSet());
        Profile profile = Profile.of(benchmark, Benchmark.SOLVE_LIMIT, notice -> {});
        ToLongFunction<Profile> copies = of -> LongStream.range(0, 4000)
                .parallel()
                .mapToObj(FormulaStream.of(of, GeneratorSettings.DEFAULT, 0)::get)
                .map(HonestScoresIT::clauses)
                .filter(heldOut::contains)
                .count();

        assertThat(copies.applyAsLong(new Profile(profile.satShare(), profile.parts())))
                .isPositive();
        assertThat(copies.applyAsLong(profile)).isZero();
    }

    private static Set<Set<Integer>> clauses(Instance instance) {
        Formula formula = instance.formula();
        return IntStream.range(0, formula.clauses())
                .mapToObj(c -> IntStream.of(formula.clause(c)).boxed().collect(Collectors.toSet()))
                .collect(Collectors.toSet());
    }

    @Test
    void aTrainerRefusesCopiesOfWhatItIsScoredOnAndThenHasNoModel() {
        Broker broker = Broker.shared();
        broker.run("label --topic leaked", Samples.BENCHMARK.resolve("test")).ok();

        broker.run("train --name leaked --topic leaked --replay --dataset sample --home", folder, Samples.TINY_MODEL)
                .failed(2, "has trained on nothing", "a copy of a valid or test formula");
        assertThat(folder.resolve("runs/leaked").toFile().list())
                .noneMatch(name -> name.matches("(latest|best|model).*safetensors"));
    }

    @Test
    void aComparisonRefusesRealFormulasThatNoArmWouldTake() {
        Outcome.of("compare --arms real --real 2 --max-edges 10 --benchmark", Samples.BENCHMARK, "--home", folder)
                .failed(2, "--max-edges is 10");
    }

    @Test
    void noAddressIsGuessed() {
        Outcome.of("produce --topic t --count 1 --profile", Samples.PROFILE, "--home", folder)
                .failed(2, "no cluster is running in", "satstream cluster");
        AtomicFiles.write(folder.resolve("client.properties"), "schema.registry.url=http://127.0.0.1:1\n");
        Outcome.of("list --client-config", folder.resolve("client.properties"))
                .failed(2, "'bootstrap.servers' is missing");
    }
}
