package dev.satstream.pipeline.experiments;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.generators.label.Labelling;
import dev.satstream.generators.recipes.Recipe;
import dev.satstream.generators.sampler.BenchmarkBuilder;
import dev.satstream.model.network.Model;
import dev.satstream.model.tensor.Engine;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.benchmark.BenchmarkReader;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfileCache;
import dev.satstream.producer.profile.Profiler;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What an experiment is run with.
 *
 * @param seeds how many seeds each model is trained with, from the given one on
 * @param benchmarks in G4SATBench's layout; null to build them under the home
 * @param model what an experiment scores if it trains nothing
 * @param trials starts Kafka when it is first asked
 * @param loaded gets the benchmarks that have been read, by family
 */
public record ExperimentContext(
        Scale scale,
        long seed,
        int seeds,
        Path home,
        @Nullable Path benchmarks,
        Model model,
        StopSignal stop,
        Supplier<Engine> engine,
        Supplier<Trials> trials,
        Map<String, Benchmark> loaded) {
    private static final Logger LOG = LoggerFactory.getLogger(ExperimentContext.class);

    public ExperimentContext {
        BadSettingException.require(seeds >= 1, "there must be at least 1 seed", Setting.SEEDS);
    }

    /** A context for each of the seeds. */
    List<ExperimentContext> eachSeed() {
        return IntStream.range(0, seeds)
                .mapToObj(i -> new ExperimentContext(
                        scale, seed + i, 1, home, benchmarks, model, stop, engine, trials, loaded))
                .toList();
    }

    /** A hard tier takes hours to label, so it is built only under the paper's budget. */
    boolean has(BenchmarkFamily family) {
        return benchmarks != null
                ? Files.isDirectory(benchmarks.resolve(family.folder()))
                : scale.full() || family.tier != Recipe.Tier.HARD;
    }

    Benchmark load(BenchmarkFamily family) {
        return loaded.computeIfAbsent(family.toString(), first -> read(family));
    }

    private Benchmark read(BenchmarkFamily family) {
        Path given = family == BenchmarkFamily.FOUR_SAT ? null : benchmarks;
        Path folder = given != null ? given.resolve(family.folder()) : home.resolve("benchmarks/" + family);
        if (given == null && !Files.isDirectory(folder)) {
            LOG.info("building the {} benchmark in {}, since no ready one was given", family, folder);
            Map<Split, Integer> pairs = family.isTrainedOn() ? BenchmarkBuilder.PAPER_PAIRS : Map.of(Split.TEST, 100);
            new BenchmarkBuilder(family.recipe.at(family.tier), 0, pairs).write(folder, stop, () -> {});
        }
        BenchmarkReader.Result read =
                stop.await("read", () -> new BenchmarkReader(Benchmark.SOLVE_LIMIT, LOG::warn).read(List.of(folder)));
        LOG.info("benchmark {}\n  {}", folder, String.join("\n  ", read.summary()));
        return read.benchmark();
    }

    FormulaStream stream(BenchmarkFamily family, TrainingData data) {
        return FormulaStream.of(profile(load(family), GeneratorChoice.SHAPES), data.settings, seed)
                .labelledBy(Labelling.Labels.PLANTED);
    }

    Profile profile(Benchmark benchmark, GeneratorChoice generator) {
        Profiler profiler = new Profiler(generator, Benchmark.SOLVE_LIMIT, LOG::warn, () -> {});
        return stop.await("profile", () -> ProfileCache.get(home, benchmark, profiler));
    }
}
