package dev.satstream.cli.services;

import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.GeneratorOptions;
import dev.satstream.cli.options.LearningOptions;
import dev.satstream.cli.options.ScoreOnOption;
import dev.satstream.cli.options.SolveOption;
import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.model.network.Model;
import dev.satstream.pipeline.RunTarget;
import dev.satstream.pipeline.experiments.Arm;
import dev.satstream.pipeline.experiments.ComparisonResult;
import dev.satstream.pipeline.experiments.ExperimentResult;
import dev.satstream.pipeline.experiments.Scale;
import dev.satstream.pipeline.experiments.StreamComparison;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.ProfileCache;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.loop.Budget;
import dev.satstream.trainer.loop.TrainSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "compare",
        description =
                "Shows whether the stream helps on your benchmark: it trains on a few real formulas, on their stream, on both, and on the whole train split. Run again, it resumes.")
final class CompareCommand extends TrialsCommand {
    @Option(
            names = "--benchmark",
            required = true,
            arity = "1..*",
            split = "\n",
            splitSynopsisLabel = "",
            paramLabel = "DIR",
            description = "Your formulas, as folders or archives.")
    List<Path> folders;

    @Option(names = "--real", paramLabel = "N", description = "How many real formulas the stream is made from.")
    int real = 20;

    @Option(names = "--seeds", paramLabel = "N", description = "Train each model with this many seeds.")
    int seeds = 3;

    @Option(
            names = "--formulas",
            paramLabel = "N",
            description = "How many formulas each model sees, repeats included.")
    int formulas = Scale.FORMULAS;

    @Option(
            names = "--arms",
            split = ",",
            paramLabel = "A",
            defaultValue = "real,stream,both,whole",
            description = "What the models are trained on: ${COMPLETION-CANDIDATES}.")
    List<Arm> arms;

    @Mixin
    ScoreOnOption others;

    @Option(names = "--out", paramLabel = "DIR", description = "Gets the table as text, CSV and LaTeX, and a chart.")
    Path out = Path.of("results");

    @Mixin
    LearningOptions learning;

    @Mixin
    GeneratorOptions generator;

    @Mixin
    SolveOption solve;

    private final List<String> streams = new ArrayList<>();

    @Override
    public List<String> commonOptions() {
        return List.of(
                "--benchmark --real --seeds --formulas --arms --score-on --out --model --variables --home".split(" "));
    }

    @Override
    protected void train() {
        BadInputException.require(!Files.isRegularFile(out), "--out " + out + " is a file; name a folder");
        BadSettingException.require(formulas >= 32, "a model must see at least 32 formulas", Setting.FORMULAS);
        TrainSettings template = template();
        BadInputException.require(
                template.optimizer().patience() == 0,
                "every model must see equally many formulas, so none may stop early; give --patience 0");
        Map<String, Benchmark> datasets = datasets();
        if (arms.stream().anyMatch(arm -> !arm.isSynthetic())) {
            datasets.values()
                    .iterator()
                    .next()
                    .training()
                    .forEach(entry -> LearningOptions.requireFits(
                            Model.sizeOf(entry.instance().formula()), template.feed()));
        }
        StreamComparison comparison = new StreamComparison(
                datasets,
                real,
                LongStream.range(generator.seed, generator.seed + seeds).boxed().toList(),
                template,
                (few, seed) -> stream(few, seed, template.feed()));
        ComparisonResult result =
                comparison.run(trials(), arms.stream().distinct().toList());
        closeProgress();
        ExperimentResult figures = result.figures();
        String text = figures.method() + "\n\n" + Terminal.tabulate(figures.table()) + "\n\n"
                + String.join("\n", result.findings())
                + (streams.isEmpty() ? "" : "\n\nprofiles and generators: " + String.join(", ", streams));
        terminal.result(text.strip());
        String name = String.join(
                "-",
                "compare",
                datasets.keySet().iterator().next(),
                template.model().architecture().toString(),
                comparison.id(List.of(arms, streams)));
        Map.of(".txt", text.strip() + "\n", ".csv", figures.csv(), ".tex", figures.latex(), ".svg", figures.svg())
                .forEach((ending, content) -> AtomicFiles.write(out.resolve(name + ending), content));
        terminal.result("\nwrote " + out.resolve(name) + ".txt, .csv, .tex and .svg");
    }

    /** The comparison gives each run its own name, sources and datasets. */
    private TrainSettings template() {
        boolean gpu = engineOptions.isGpu();
        return learning.settings(
                "compare",
                Optional.empty(),
                List.of(),
                learning.feed(List.of(new FeedSettings.Source("compare", 1)), null, false, Optional.empty(), gpu),
                generator.seed,
                new Budget(null, (long) formulas),
                new TrainSettings.Intervals(Duration.ofSeconds(30), null, Duration.ofMinutes(1)),
                gpu);
    }

    private Map<String, Benchmark> datasets() {
        Benchmark benchmark = solve.loadWithTestSplit(folders, terminal);
        Map<String, Benchmark> datasets =
                new LinkedHashMap<>(Map.of(RunTarget.datasetName(folders.get(0), benchmark), benchmark));
        others.addTo(datasets, benchmark, solve, terminal);
        return datasets;
    }

    private FormulaStream stream(Benchmark few, long seed, FeedSettings feed) {
        FormulaStream stream = stopSignal()
                .await(
                        "profile",
                        () -> generator.stream(
                                solve.profile(
                                        generator.choice(),
                                        terminal,
                                        profiler -> ProfileCache.get(home.path, few, profiler)),
                                seed,
                                terminal));
        LearningOptions.requireFits(stream.largestSize(), feed);
        streams.add(stream.profileId() + " " + stream.describe());
        return stream;
    }
}
