package dev.satstream.cli.services;

import dev.satstream.cli.console.ProgressLine;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.KafkaCommand;
import dev.satstream.cli.options.LearningOptions;
import dev.satstream.cli.options.MonitorOptions;
import dev.satstream.cli.options.ProfileOptions;
import dev.satstream.kafka.Cluster;
import dev.satstream.model.network.Architecture;
import dev.satstream.producer.ProduceSettings;
import dev.satstream.producer.Shard;
import dev.satstream.producer.StreamPublisher;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.web.Monitor;
import dev.satstream.web.WebServer;
import java.util.OptionalDouble;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "produce",
        description = "Streams generated formulas to a topic. Run again, it goes on where it stopped.")
final class ProduceCommand extends KafkaCommand {
    @Mixin
    ProfileOptions profile;

    @Option(names = "--topic", required = true, paramLabel = "T", description = "The topic to create or go on with.")
    String topic;

    @Option(
            names = "--count",
            paramLabel = "N",
            description = "End at N formulas over all shards, and keep them all (default: no end).")
    @Nullable
    Long count;

    @Option(names = "--shard", paramLabel = "I/N", description = "Be producer I of N, counted from 0.")
    String shard = "0/1";

    @Option(names = "--rate", paramLabel = "R", description = "The most formulas a second.")
    @Nullable
    Double rate;

    @Option(
            names = "--follow",
            paramLabel = "RUN",
            description = "Keep only a little ahead of this run, or with '*' of whichever is furthest.")
    @Nullable
    String follow;

    @Option(
            names = "--max-lag",
            paramLabel = "N",
            description =
                    "How many records ahead of the followed run (default: what it takes in 2s, and at least 1000); fewer if they would fill half of the retention.")
    @Nullable
    Integer maxLag;

    @Option(names = "--partitions", paramLabel = "N", description = "Of a new topic.")
    int partitions = ProduceSettings.PARTITIONS;

    @Option(
            names = "--retention-mib",
            paramLabel = "N",
            description = "What each partition of a new endless topic keeps.")
    int retentionMib = (int) (ProduceSettings.RETENTION_BYTES >> 20);

    @Option(names = "--threads", paramLabel = "N", description = "Threads that generate.")
    int threads = 1;

    @Mixin
    MonitorOptions monitoring;

    @Override
    protected int execute() {
        ProduceSettings settings = new ProduceSettings(
                topic, count, Shard.parse(shard), rate, follow, maxLag, partitions, (long) retentionMib << 20, threads);
        FormulaStream stream = profile.stream(terminal);
        int fitting = LearningOptions.fittingEdges(Architecture.LPGNN_RECURRENT.defaults());
        if (stream.largestSize() > fitting) {
            terminal.warn(
                    "these formulas reach " + Terminal.count(stream.largestSize())
                            + " literals, and a default trainer with this much heap takes " + Terminal.count(fitting)
                            + "; it sends larger ones to the dead letters, so give it more heap, or make smaller ones with --variables");
        }
        long written;
        Monitor monitor = new Monitor("producer", stopSignal());
        DoubleConsumer produced = monitor.counter("satstream.produced", "Formulas written", "topic", topic);
        Long end = count;
        try (WebServer unused = monitoring.start(monitor, terminal);
                Cluster cluster = connect();
                ProgressLine progress = terminal.progress("producing")) {
            written = StreamPublisher.publish(cluster, stream, settings, (next, records) -> {
                monitor.readyWhen(() -> !cluster.isWaiting());
                produced.accept(records);
                progress.update(
                        end == null ? OptionalDouble.empty() : OptionalDouble.of(next / (double) end),
                        () -> "at index " + Terminal.count(next));
            });
        }
        profile.report(terminal);
        terminal.result("wrote " + Terminal.count(written) + " formulas to " + topic);
        return 0;
    }
}
