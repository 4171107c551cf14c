package dev.satstream.cli.services;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.Heading;
import dev.satstream.cli.console.ProgressLine;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.Defaults;
import dev.satstream.cli.options.EngineOptions;
import dev.satstream.cli.options.LearningOptions;
import dev.satstream.cli.options.ScoreOnOption;
import dev.satstream.cli.options.TrainOptions;
import dev.satstream.core.Background;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Names;
import dev.satstream.core.Split;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.evaluator.web.Report;
import dev.satstream.kafka.Topics;
import dev.satstream.model.tensor.Engine;
import dev.satstream.pipeline.Pipeline;
import dev.satstream.pipeline.RunTarget;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.checkpoint.RunFolder;
import dev.satstream.trainer.checkpoint.RunIdentity;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.loop.Trainer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "run",
        description =
                "Does the whole job: benchmark in, live curves and a trained model out. It trains for 3m unless told otherwise, and the name of an earlier run resumes it.")
final class RunCommand extends PipelineCommand {
    private static final Duration DEFAULT_TIME = Duration.ofMinutes(3);

    @Mixin
    ScoreOnOption others;

    @Option(names = "--name", paramLabel = "N", description = "The run's name (default: from the time).")
    @Nullable
    String givenName;

    @Option(names = "--json", description = "End with one JSON object in place of the table.")
    boolean json;

    @Heading("The stream")
    @Option(
            names = "--real-share",
            paramLabel = "X",
            description = "The share of formulas, below 1, that come from the benchmark's train split.")
    double realShare;

    @Mixin
    TrainOptions training;

    @Mixin
    EngineOptions engineOptions;

    @Spec
    CommandSpec spec;

    @Override
    public List<String> commonOptions() {
        return List.of(
                "--benchmark --sampler --max-time --max-instances --name --model --generator --variables --seed --score-on --save-model --device --home"
                        .split(" "));
    }

    @Override
    protected int execute() {
        String name = name();
        requireFree();
        // Before the benchmark is read, so that a bad option is refused at once.
        int maxLiterals = settings(name, List.of()).feed().maxEdges();
        RunTarget target = RunTarget.stored(home.path, home.runFolder(name))
                .filter(stored ->
                        !sampler.isGiven() && Defaults.hasSamePaths(spec, "--benchmark", home.runFolder(name)))
                .orElseGet(() -> readTarget(maxLiterals));
        Map<String, Benchmark> datasets = toPublish(name, target);
        TrainSettings settings = settings(
                name,
                Stream.concat(Stream.of(target.dataset()), datasets.keySet().stream())
                        .toList());
        LearningOptions.warnOfSmallBatch(settings, engineOptions.isGpu(), terminal);
        CompletableFuture<Engine> engine = Background.supply(
                "engine", () -> engineOptions.load(settings.model().architecture()));
        FormulaStream stream = generator.stream(target.profile(), terminal);
        LearningOptions.requireFits(stream.largestSize(), settings.feed());
        warnOfPoorLikeness(
                target,
                stream,
                realShare > 0 ? "" : "; --real-share 0.5 mixes in the real train split, and audit says more");

        try (Pipeline pipeline = startPipeline("run");
                RunFolder folder = new RunFolder(home.runFolder(name))) {
            terminal.note("curves: " + pipeline.evaluator().url() + "?run=" + name);
            datasets.forEach((dataset, formulas) -> publish(pipeline, dataset, formulas));
            if (realShare > 0) {
                target.publishSolved(pipeline.cluster(), solve.limit);
            }
            terminal.note("run '" + name + "': " + settings.model().architecture() + " on "
                    + Background.join(engine).describe() + "; Ctrl-C stops and keeps the model");
            Trainer.Result result;
            try (ProgressLine line = terminal.progress("training")) {
                Runnable remember = () -> {
                    target.storeIn(folder.path());
                    Defaults.remember(spec, folder.path());
                };
                Trainer.Listener listener = new Trainer.Listener(
                        remember,
                        (at, share) -> line.update(share, () -> figures(pipeline, settings, at)),
                        line::scoring);
                result = pipeline.train(
                        stream,
                        new Trainer.Job(
                                pipeline.cluster(),
                                Background.join(engine),
                                settings,
                                folder,
                                streamSettings(stream, target),
                                listener));
            }
            generator.report(terminal);
            Path model = training.save(result, folder);
            List<PointRecord> tests = pipeline.lastPoints(settings, result);
            Path report = folder.path().resolve("report.html");
            AtomicFiles.write(report, Report.of(pipeline.evaluator().catalog(), name));
            new RunResult(
                            name,
                            target.dataset(),
                            result.progress(),
                            tests,
                            stopSignal().requested(),
                            model,
                            folder.bestModel(),
                            report)
                    .print(terminal, json);
        }
        return 0;
    }

    /** The benchmarks that have been read, by the names of their datasets. */
    private Map<String, Benchmark> toPublish(String name, RunTarget target) {
        Map<String, Benchmark> datasets = new LinkedHashMap<>();
        target.benchmark()
                .ifPresentOrElse(
                        formulas -> datasets.put(target.dataset(), formulas),
                        () -> terminal.note("run '" + name + "' goes on with its own profile and dataset '"
                                + target.dataset() + "'; the benchmark is not read again"));
        others.addTo(datasets, target.benchmark().orElse(new Benchmark(Map.of())), solve, terminal);
        return datasets;
    }

    private static String figures(Pipeline pipeline, TrainSettings settings, Progress at) {
        Optional<PointRecord> test = pipeline.evaluator()
                .catalog()
                .latest(settings.run(), settings.datasets().get(0), Split.TEST);
        return Terminal.count(at.instances()) + " formulas"
                + test.map(point -> RunSummary.brief(point) + " on test").orElse("");
    }

    private Map<String, String> streamSettings(FormulaStream stream, RunTarget target) {
        Map<String, String> shown = generator.shown(stream, target.profile());
        shown.put("real-share", Double.toString(realShare));
        return shown;
    }

    private String name() {
        String now = DateTimeFormatter.ofPattern("yyyyMMdd-HHmmss", Locale.ROOT)
                .format(LocalDateTime.now(ZoneId.systemDefault()));
        return Names.check("run", requireNonNullElse(givenName, "run-" + now));
    }

    private TrainSettings settings(String name, List<String> datasets) {
        BadInputException.require(
                realShare >= 0 && realShare < 1,
                "--real-share must be at least 0 and below 1; to train on real formulas alone, publish them and use train");
        Stream<FeedSettings.Source> real = datasets.stream()
                .limit(realShare > 0 ? 1 : 0)
                .map(dataset -> new FeedSettings.Source(RunTarget.solvedTopic(dataset), realShare));
        Optional<RunIdentity> resumed = RunFolder.identityIn(home.runFolder(name));
        boolean gpu = engineOptions.isGpu();
        FeedSettings feed = training.feed(
                Stream.concat(Stream.of(new FeedSettings.Source(Topics.ofRun(name), 1 - realShare)), real)
                        .toList(),
                null,
                resumed,
                gpu);
        return training.settings(
                name, resumed, datasets, feed, generator.seed, DEFAULT_TIME, Duration.ofMinutes(1), gpu);
    }
}
