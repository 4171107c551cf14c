package dev.satstream.cli.services;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.ProgressLine;
import dev.satstream.cli.options.CoreOption;
import dev.satstream.cli.options.GeneratorOptions;
import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.cli.options.SolveOption;
import dev.satstream.cli.options.WebOptions;
import dev.satstream.core.Setting;
import dev.satstream.generators.recipes.BenchmarkBuilder;
import dev.satstream.generators.recipes.Recipe;
import dev.satstream.local.LocalCluster;
import dev.satstream.pipeline.Pipeline;
import dev.satstream.pipeline.RunTarget;
import dev.satstream.producer.DatasetPublisher;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.ProfileCache;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code run} and {@code host} share: the options, reading the benchmark, and the start of the pipeline. */
abstract class PipelineCommand extends KafkaCommand {
    @Option(
            names = "--benchmark",
            arity = "1..*",
            split = "\n",
            splitSynopsisLabel = "",
            paramLabel = "DIR",
            description = "Your formulas, as folders or archives (default: easy 3-SAT, built once and kept).")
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
    }

    /** Reads and profiles the benchmark. */
    final RunTarget readTarget() {
        List<Path> sources = folders != null ? folders : List.of(defaultBenchmark());
        Benchmark benchmark = solve.loadWithTestSplit(sources, terminal);
        return new RunTarget(
                RunTarget.datasetName(sources.get(0), benchmark),
                Optional.of(benchmark),
                solve.profile(
                        generator.choice(), terminal, profiler -> ProfileCache.get(home.path, benchmark, profiler)));
    }

    private Path defaultBenchmark() {
        Path folder = home.path.resolve("benchmarks/easy-3-sat");
        if (!Files.isDirectory(folder)) {
            terminal.note("building the easy 3-SAT benchmark in " + folder);
            BenchmarkBuilder builder =
                    new BenchmarkBuilder(Recipe.THREE_SAT, Recipe.Tier.EASY, 0, BenchmarkBuilder.PAPER_PAIRS);
            try (ProgressLine progress = terminal.progress("solving")) {
                builder.write(folder, stopSignal(), progress.counter(builder.total(), "pairs"));
            }
        }
        return folder;
    }

    /** A stream that was scaled to other sizes is not meant to be alike. */
    final void warnOfPoorLikeness(RunTarget target, FormulaStream stream, String advice) {
        if (generator.keepsSizes()) {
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
