package dev.satstream.cli.services;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.cli.BaseCommand;
import dev.satstream.cli.Terminal;
import dev.satstream.cli.files.BenchmarkCommand;
import dev.satstream.cli.options.Defaults;
import dev.satstream.cli.options.GeneratorOptions;
import dev.satstream.cli.options.HomeOption;
import dev.satstream.cli.options.KafkaOptions;
import dev.satstream.cli.options.SolveOption;
import dev.satstream.cli.options.TorchOptions;
import dev.satstream.cli.options.TrainOptions;
import dev.satstream.core.Background;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.local.LocalCluster;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.benchmark.BenchmarkBuilder;
import dev.satstream.producer.benchmark.Recipe;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.publish.DatasetPublisher;
import dev.satstream.schemas.Names;
import dev.satstream.schemas.Ports;
import dev.satstream.schemas.Topics;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.schemas.kafka.Cluster;
import dev.satstream.trainer.loop.Progress;
import dev.satstream.trainer.loop.RunFolder;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.loop.Trainer;
import dev.satstream.trainer.tensor.Torch;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@code run} command. */
@Command(
        name = "run",
        description =
                "Does the whole job: benchmark in, live curves and a trained model out. It trains for 3m unless told otherwise, and the name of an earlier run resumes it.")
public final class RunCommand extends BaseCommand {
    private static final Duration DEFAULT_TIME = Duration.ofMinutes(3);
    private static final int USUAL_PORT = 8080;

    @Option(
            names = "--benchmark",
            arity = "1..*",
            split = "\n",
            splitSynopsisLabel = "",
            paramLabel = "DIR",
            description = "The target (default: easy 3-SAT, built once and kept).")
    @Nullable
    List<Path> folders;

    @Option(names = "--name", paramLabel = "N", description = "The run's name (default: from the time).")
    @Nullable
    String givenName;

    @Option(
            names = "--port",
            paramLabel = "P",
            description = "The page's port; 0 takes a free one (default: 8080 if it is free).")
    @Nullable
    Integer givenPort;

    @Option(names = "--json", description = "End with one JSON object in place of the table.")
    boolean json;

    @Mixin
    HomeOption home;

    @Mixin
    TrainOptions training;

    @Mixin
    GeneratorOptions generator;

    @Mixin
    TorchOptions torchOptions;

    @Mixin
    SolveOption solve;

    @Mixin
    KafkaOptions kafka;

    @Spec
    CommandSpec spec;

    @Override
    protected int execute() {
        String name = Names.check(
                "run",
                requireNonNullElse(
                        givenName,
                        "run-"
                                + DateTimeFormatter.ofPattern("yyyyMMdd-HHmmss", Locale.ROOT)
                                        .format(LocalDateTime.now(ZoneId.systemDefault()))));
        if (givenPort != null) {
            Ports.requireFree(givenPort, "--port");
        }
        boolean embedded = !kafka.given();
        if (embedded) {
            LocalCluster.requireFree(home.path);
        }
        List<Path> sources = folders != null ? folders : List.of(defaultBenchmark());
        Benchmark benchmark = solve.load(sources, terminal);
        BadInputException.require(
                !benchmark.training().isEmpty() && !benchmark.split(Split.TEST).isEmpty(),
                "the benchmark has too few formulas to hold any out for a test split");
        TrainSettings settings = training.settings(
                name,
                datasetName(sources.get(0), benchmark),
                home.runFolder(name),
                training.feed(Topics.ofRun(name), null),
                generator.seed,
                DEFAULT_TIME,
                Duration.ofMinutes(1));
        CompletableFuture<Torch> torch = Background.supply("torch", torchOptions::load);
        FormulaStream stream = generator.stream(profile(benchmark));
        BadInputException.require(
                stream.largestSize() <= settings.feed().maxEdges(),
                "this benchmark's formulas reach " + Terminal.count(stream.largestSize())
                        + " literals, and --max-edges is "
                        + Terminal.count(settings.feed().maxEdges())
                        + "; train on smaller ones with --variables, or raise --max-edges if there is memory for it");
        // Only now, so that Ctrl-C ends a long profiling at once.
        StopSignal stop = stopSignal();
        stop.check();
        terminal.note(embedded ? "starting Kafka in " + home.path : "connecting to Kafka");
        try (LocalCluster local = embedded ? new LocalCluster(home.path, 0, 0) : null;
                RunFolder folder = new RunFolder(settings.folder());
                Cluster cluster = Cluster.connect(local == null ? kafka.settings() : local.settings(), stop);
                Evaluator evaluator = new Evaluator(cluster, home.path, port())) {
            terminal.note("curves: " + evaluator.url() + "?run=" + name);
            DatasetPublisher.publish(cluster, benchmark, settings.dataset());
            terminal.note("run '" + name + "': " + settings.model().architecture() + " on "
                    + Background.join(torch).describe() + "; Ctrl-C stops and keeps the model");
            Pipeline pipeline = new Pipeline(cluster, evaluator, settings, terminal);
            Trainer.Result result = pipeline.train(
                    stream, Background.join(torch), folder, () -> Defaults.remember(spec, settings.folder()));
            Path model = training.save(result, folder);
            print(name, result.progress(), pipeline.lastPoint(result.progress()), model, folder);
        }
        return 0;
    }

    private int port() {
        return givenPort != null ? givenPort : Ports.isFree(USUAL_PORT) ? USUAL_PORT : 0;
    }

    private Path defaultBenchmark() {
        Path folder = home.path.resolve("benchmarks/easy-3-sat");
        if (!Files.isDirectory(folder)) {
            terminal.note("building the easy 3-SAT benchmark in " + folder);
            BenchmarkCommand.build(
                    new BenchmarkBuilder(Recipe.THREE_SAT, Recipe.Tier.EASY, 0, BenchmarkBuilder.PAPER_PAIRS),
                    folder,
                    terminal,
                    stopSignal());
        }
        return folder;
    }

    /** Kept by the benchmark's content, since solving a larger benchmark for its slack takes minutes. */
    private Profile profile(Benchmark benchmark) {
        Path file = home.path.resolve("profiles/" + benchmark.fingerprint() + ".json");
        if (!Files.exists(file)) {
            terminal.note("profiling " + Terminal.count(benchmark.training().size()) + " formulas");
            Profile.of(benchmark, solve.limit, terminal::warn).write(file);
        }
        return Profile.read(file);
    }

    private static String datasetName(Path folder, Benchmark benchmark) {
        String plain = String.valueOf(folder.toAbsolutePath().normalize().getFileName())
                .replaceAll("[^A-Za-z0-9]+", "-");
        return (plain.substring(0, Math.min(40, plain.length())) + "-"
                        + benchmark.fingerprint().substring(0, 8))
                .replaceFirst("^-+", "");
    }

    private void print(String name, Progress end, PointRecord test, Path model, RunFolder folder) {
        if (json) {
            terminal.result(RunSummary.json(name, end)
                    .<ObjectNode>set("test", RunSummary.metrics(test))
                    .put("model", model.toString()));
            return;
        }
        terminal.result(RunSummary.headline(name, end) + "\n");
        terminal.table(RunSummary.table(test));
        terminal.result("\nmodel:         " + model);
        if (Files.exists(folder.bestModel())) {
            terminal.result("best on valid: " + folder.bestModel());
        }
    }
}
