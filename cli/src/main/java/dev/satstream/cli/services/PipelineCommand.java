package dev.satstream.cli.services;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.ProgressLine;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.CoreOption;
import dev.satstream.cli.options.DesignOption;
import dev.satstream.cli.options.GeneratorOptions;
import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.cli.options.SamplerOption;
import dev.satstream.cli.options.SolveOption;
import dev.satstream.cli.options.WebOptions;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Setting;
import dev.satstream.core.Split;
import dev.satstream.generators.label.Labeller;
import dev.satstream.generators.recipes.Recipe;
import dev.satstream.generators.sampler.BenchmarkBuilder;
import dev.satstream.local.LocalCluster;
import dev.satstream.pipeline.Pipeline;
import dev.satstream.pipeline.RunTarget;
import dev.satstream.producer.DatasetPublisher;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfileCache;
import dev.satstream.trainer.feed.FeedSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code run} and {@code host} share: the options, reading the benchmark, and the start of the pipeline. */
abstract class PipelineCommand extends KafkaCommand {
    private static final int HELD_OUT_PAIRS = 100;

    @Option(
            names = "--benchmark",
            arity = "1..*",
            split = "\n",
            splitSynopsisLabel = "",
            paramLabel = "DIR",
            description =
                    "Your formulas or AIGER designs, as folders or archives (default: held-out formulas of the --sampler, or else easy 3-SAT, built once and kept).")
    @Nullable
    List<Path> folders;

    @Option(
            names = "--port",
            paramLabel = "P",
            description = "The dashboard's port; 0 takes a free one (default: 8080 if it is free).")
    @Nullable
    Integer port;

    @Mixin
    GeneratorOptions generator;

    @Mixin
    SamplerOption sampler;

    @Mixin
    DesignOption designs;

    @Mixin
    SolveOption solve;

    @Mixin
    CoreOption cores;

    @Mixin
    WebOptions web;

    /** Refuses at once what would otherwise fail after the benchmark has been read, which may take long. */
    final void requireFree() {
        web.listen(requireNonNullElse(port, 0), Setting.PORT);
        if (kafka.named() == null) {
            Pipeline.requireFree(home.path);
        }
        generator.choice();
        BadInputException.require(
                designs.frames == null || folders != null, "--frames needs AIGER designs as the --benchmark");
    }

    /** Reads and profiles the benchmark, for a trainer that takes formulas of up to so many literals. */
    final RunTarget readTarget(int maxLiterals) {
        Profile own = sampler.isGiven() ? sampler.profile(generator.labelling(), generator.satShare, terminal) : null;
        List<Path> sources = folders != null ? folders : List.of(defaultBenchmark(own));
        Optional<Benchmark> given = designs.unlessDesigns(() -> solve.loadChecked(sources, terminal));
        if (given.isEmpty()) {
            BadInputException.require(
                    own == null, "a --sampler is scored on formulas, and the --benchmark has designs");
            own = solve.profile(generator.choice(), terminal, profiler -> designs.profile(sources, profiler));
        }
        Benchmark read = given.isPresent() ? given.get() : solve.load(List.of(defaultBenchmark(own)), terminal);
        if (read.split(Split.TEST).isEmpty()) {
            terminal.warn(
                    sources.get(0)
                            + " has too few labelled formulas to hold any out for a test split, so nothing can be scored on one");
        }
        Profile profile = own != null
                ? new Profile(own.satShare(), own.parts(), read.heldOut(), "")
                : solve.profile(
                        choice(read, maxLiterals), terminal, profiler -> ProfileCache.get(home.path, read, profiler));
        Benchmark benchmark = generator.solver.addTo(read, terminal);
        return new RunTarget(RunTarget.datasetName(sources.get(0), benchmark), Optional.of(benchmark), profile);
    }

    /** Formulas that are too large to train on are cut, unless the user has asked for something else. */
    private GeneratorChoice choice(Benchmark benchmark, int maxLiterals) {
        boolean isTooLarge = Stream.concat(
                        benchmark.split(Split.TRAIN).stream()
                                .map(entry -> entry.instance().formula()),
                        benchmark.unlabelled().stream())
                .anyMatch(formula -> formula.literals() > maxLiterals);
        if (!isTooLarge
                || maxLiterals < FeedSettings.MAX_EDGES
                || !generator.keepsSizes()
                || !generator.choice().equals(GeneratorChoice.AUTO)) {
            return generator.choice();
        }
        terminal.warn(
                "some formulas have over " + Terminal.count(maxLiterals)
                        + " literals, which is too many to train on, so the stream has parts of them; --variables makes smaller whole ones where the generator can");
        return new GeneratorChoice("subformulas");
    }

    private Path defaultBenchmark(@Nullable Profile own) {
        Path folder = home.path.resolve(
                "benchmarks/" + (own == null ? "easy-3-sat" : own.first().generator() + "-" + own.id()));
        if (!Files.isDirectory(folder)) {
            terminal.note(
                    "building " + (own == null ? "the easy 3-SAT benchmark" : "held-out splits from seeds of their own")
                            + " in " + folder);
            BenchmarkBuilder builder = own == null
                    ? new BenchmarkBuilder(Recipe.THREE_SAT.at(Recipe.Tier.EASY), 0, BenchmarkBuilder.PAPER_PAIRS)
                    : BenchmarkBuilder.of(
                            own,
                            new Labeller(generator.labelling(), Labeller.PATIENT_CONFLICTS),
                            0,
                            Map.of(Split.VALID, HELD_OUT_PAIRS, Split.TEST, HELD_OUT_PAIRS));
            try (ProgressLine progress = terminal.progress("solving")) {
                builder.write(folder, stopSignal(), progress.counter(builder.total(), "pairs"));
            }
        }
        return folder;
    }

    /** A stream that was scaled to other sizes is not meant to be alike, and a sampler's is the user's own. */
    final void warnOfPoorLikeness(RunTarget target, FormulaStream stream, String advice) {
        if (generator.keepsSizes() && !target.hasSampler()) {
            terminal.during("judging the stream", () -> target.poorLikeness(stream))
                    .ifPresent(verdict -> terminal.warn(verdict.describe() + advice));
        }
    }

    /** Until now Ctrl-C has ended a long reading or profiling at once. From here on it stops the services in good order. */
    final Pipeline startPipeline(String component) {
        stopSignal().check();
        terminal.note(
                kafka.named() == null && LocalCluster.runningIn(home.path).isEmpty()
                        ? "starting Kafka in " + home.path
                        : "connecting to Kafka");
        return new Pipeline(component, kafka.named(), home.path, web.listen(port), stopSignal());
    }

    final void publish(Pipeline pipeline, String dataset, Benchmark benchmark) {
        try (ProgressLine unused = terminal.progress("publishing " + dataset)) {
            DatasetPublisher.publish(pipeline.cluster(), benchmark, dataset, cores.cores(terminal));
        }
    }
}
