package dev.satstream.cli.services;

import static java.util.Objects.requireNonNull;

import dev.satstream.cli.console.ProgressLine;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.cli.options.LabelOptions;
import dev.satstream.core.BadInputException;
import dev.satstream.core.io.InstanceFolder;
import dev.satstream.generators.export.ExportFolder;
import dev.satstream.generators.label.LabelledInputs;
import dev.satstream.generators.label.Labeller;
import dev.satstream.kafka.Cluster;
import dev.satstream.producer.InputPublisher;
import dev.satstream.producer.ProduceSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "label", description = "Labels formulas that you have, and writes them with their certificates.")
final class LabelCommand extends KafkaCommand {
    private static final int FILES_AT_A_TIME = 16;

    @Parameters(
            arity = "1..*",
            paramLabel = "PATH",
            description = "Files, folders or archives, or - for a pipe. Each header starts a formula.")
    List<Path> paths;

    @Option(names = "--out", paramLabel = "DIR", description = "Write to this folder's sat and unsat.")
    @Nullable
    Path out;

    @Option(
            names = "--topic",
            paramLabel = "T",
            description = "Write to this topic, except the formulas that it has already.")
    @Nullable
    String topic;

    @Option(
            names = "--follow",
            paramLabel = "RUN",
            description = "Keep only a little ahead of this run, and let the topic drop its oldest records.")
    @Nullable
    String follow;

    @Mixin
    LabelOptions solver;

    private final AtomicLong written = new AtomicLong();
    private volatile int exitCode;

    @Override
    protected int execute() {
        BadInputException.require((out == null) != (topic == null), "give either --out or --topic");
        BadInputException.require(follow == null || topic != null, "--follow needs --topic");
        LabelledInputs.Job job = new LabelledInputs.Job(
                paths, new Labeller(solver.labelling(), Integer.MAX_VALUE), terminal::warn, problem -> {
                    terminal.error(problem);
                    exitCode = 2;
                });
        try (ProgressLine progress = terminal.progress("labelling")) {
            IntConsumer count = more -> {
                written.addAndGet(more);
                progress.update(OptionalDouble.empty(), () -> Terminal.count(written.get()) + " formulas");
            };
            if (topic != null) {
                toTopic(job, topic, count);
            } else {
                toFolder(job, requireNonNull(out), count);
            }
        } catch (CancellationException stopped) {
            // That is how an endless pipe ends, and what was written stands.
            terminal.note("stopped before the end of the input");
        }
        job.labeller()
                .report()
                .ifPresent(report -> terminal.warn(
                        report + "; UNSAT formulas take more conflicts, so those that are left lean towards SAT"));
        terminal.result("wrote " + Terminal.count(written.get()) + " formulas to " + (topic != null ? topic : out));
        return exitCode;
    }

    private void toTopic(LabelledInputs.Job job, String name, IntConsumer count) {
        ProduceSettings settings = follow == null
                ? ProduceSettings.of(name, Long.MAX_VALUE)
                : ProduceSettings.following(name, follow, null);
        try (Cluster cluster = connect()) {
            long passedOver = InputPublisher.publish(cluster, job, settings, (next, records) -> count.accept(records));
            if (passedOver > 0) {
                terminal.note(Terminal.count(passedOver) + " formulas were in the topic already");
            }
        }
    }

    private void toFolder(LabelledInputs.Job job, Path root, IntConsumer count) {
        try (ExportFolder folder = new ExportFolder(root, new ExportFolder.Contents(true, false, false), "");
                LabelledInputs inputs = new LabelledInputs(job, formula -> true)) {
            inputs.forEachChunk(
                    () -> FILES_AT_A_TIME,
                    stopSignal(),
                    chunk -> chunk.forEach(formula -> {
                        folder.write(InstanceFolder.stem(written.get()), formula.instance(), "from " + formula.name());
                        count.accept(1);
                    }));
        }
    }
}
