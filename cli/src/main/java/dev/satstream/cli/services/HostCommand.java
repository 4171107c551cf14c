package dev.satstream.cli.services;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.Names;
import dev.satstream.core.Split;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.evaluator.curves.RunView;
import dev.satstream.kafka.Dataset;
import dev.satstream.pipeline.Pipeline;
import dev.satstream.pipeline.RunTarget;
import dev.satstream.producer.ProduceSettings;
import dev.satstream.producer.StreamPublisher;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.ProfileCache;
import dev.satstream.producer.profile.Profiler;
import dev.satstream.schemas.avro.PointRecord;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "host",
        description =
                "Starts everything but the trainer for a benchmark, and prints the Python that connects your own.")
final class HostCommand extends PipelineCommand {
    // About a second of what one Python worker can read.
    private static final int MAX_LAG = 8192;

    @Option(
            names = "--dataset",
            paramLabel = "D",
            description = "The name to publish it under (default: from its folder and content).")
    @Nullable
    String givenDataset;

    @Option(
            names = "--topic",
            paramLabel = "T",
            description = "The stream's topic (default: from the dataset and the generator).")
    @Nullable
    String givenTopic;

    @Option(
            names = "--json",
            description = "One JSON object with the dataset, the topic and the dashboard, in place of the Python.")
    boolean json;

    private final long started = System.currentTimeMillis();
    // By run and split, the point that was printed last.
    private final Map<String, PointRecord> printed = new HashMap<>();

    @Override
    public List<String> commonOptions() {
        return List.of(
                "--benchmark --sampler --dataset --topic --generator --variables --seed --port --home".split(" "));
    }

    @Override
    protected int execute() {
        requireFree();
        RunTarget target = readTarget(Integer.MAX_VALUE);
        FormulaStream newest = generator.stream(target.profile(), terminal);
        warnOfPoorLikeness(target, newest, "; audit says more");
        String dataset = Names.check("dataset", requireNonNullElse(givenDataset, target.dataset()));
        // A bad name is refused before Kafka starts.
        produceSettings(dataset, newest);

        try (Pipeline pipeline = startPipeline("host")) {
            publish(pipeline, dataset, target.benchmark().orElseThrow());
            FormulaStream stream = begun(pipeline, dataset, target, newest);
            ProduceSettings produce = produceSettings(dataset, stream);
            pipeline.produce(stream, produce);
            terminal.note("curves: " + pipeline.evaluator().url());
            terminal.note("ready, until Ctrl-C" + (json ? "" : ". In Python:\n"));
            terminal.result(
                    json
                            ? Terminal.object()
                                    .put("dataset", dataset)
                                    .put("topic", produce.topic())
                                    .put("dashboard", pipeline.evaluator().url())
                            : python(dataset, produce.topic()));
            while (!stopSignal().requested()) {
                pipeline.check();
                printScores(pipeline.evaluator(), dataset);
                stopSignal().sleep(Duration.ofMillis(500));
            }
        }
        generator.report(terminal);
        return 0;
    }

    private ProduceSettings produceSettings(String dataset, FormulaStream stream) {
        String topic = requireNonNullElse(
                givenTopic, dataset + "." + stream.identity().id().substring(0, 4));
        return ProduceSettings.following(topic, ProduceSettings.ANY_RUN, MAX_LAG);
    }

    /** A user's script names its topic, so one that an earlier release began goes on, though this one would profile otherwise. */
    private FormulaStream begun(Pipeline pipeline, String dataset, RunTarget target, FormulaStream newest) {
        Profiler profiler = new Profiler(generator.choice(), solve.limit, notice -> {}, () -> {});
        if (target.hasSampler()) {
            return newest;
        }
        Optional<FormulaStream> earlier = ProfileCache.earlier(
                        home.path, target.benchmark().orElseThrow(), profiler)
                .filter(profile -> !profile.id().equals(target.profile().id()))
                .map(generator::quietStream)
                .filter(stream -> StreamPublisher.hasBegun(
                        pipeline.cluster(), produceSettings(dataset, stream).topic(), stream))
                .findFirst();
        earlier.ifPresent(stream -> terminal.warn("an earlier release began this topic, so it goes on with "
                + stream.describe() + "; name another with --topic to get " + newest.describe()));
        return earlier.orElse(newest);
    }

    private String python(String dataset, String topic) {
        return """
                from satstream import Client, Prediction

                def predict(formulas):  # your model's answers
                    return [Prediction(sat_probability=0.5) for formula in formulas]

                client = Client(%s)
                with client.run("my-run", dataset="%s") as run:
                    for step, instance in enumerate(client.instances("%s", follow=True), 1):
                        # Train on instance.clauses, instance.satisfiable and instance.witness here.
                        if step %% 10_000 == 0:
                            run.log(step=step, instances=step, loss=0.69)
                            run.evaluate(step=step, instances=step, predict=predict)
                """.formatted(clientArguments(), dataset, topic);
    }

    private String clientArguments() {
        Map<String, String> arguments = kafka.named() != null
                ? kafka.shown()
                : home.isDefault()
                        ? Map.of()
                        : Map.of("home", home.path.toAbsolutePath().toString());
        return arguments.entrySet().stream()
                .map(argument -> argument.getKey() + "=" + TextNode.valueOf(argument.getValue()))
                .collect(Collectors.joining(", "));
    }

    /** A script sees no scores itself, since the evaluator makes them. */
    private void printScores(Evaluator evaluator, String dataset) {
        for (RunView run : evaluator.catalog().runs()) {
            if (run.status() != null && run.status().getTime() >= started) {
                for (Split split : Dataset.HELD_OUT) {
                    String curve = run.name() + " on " + split.key();
                    evaluator
                            .catalog()
                            .latest(run.name(), dataset, split)
                            .filter(point -> !point.equals(printed.put(curve, point)))
                            .ifPresent(point -> terminal.note(curve + ": " + Terminal.count(point.getInstances())
                                    + " formulas" + RunSummary.brief(point)));
                }
            }
        }
    }
}
