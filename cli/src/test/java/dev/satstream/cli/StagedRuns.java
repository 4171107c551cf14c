package dev.satstream.cli;

import dev.satstream.evaluator.Evaluator;
import dev.satstream.kafka.Sender;
import dev.satstream.kafka.Topics;
import dev.satstream.local.LocalCluster;
import dev.satstream.schemas.PointKeys;
import dev.satstream.schemas.RunState;
import dev.satstream.schemas.avro.Interval;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.schemas.avro.RunRecord;
import dev.satstream.schemas.avro.SizeBand;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A cluster of its own with an evaluator, whose runs are points and states that a test writes to the topics. */
final class StagedRuns implements AutoCloseable {
    final Broker broker;
    final Evaluator evaluator;
    private final LocalCluster local;
    private final Sender sender;
    private long time = System.currentTimeMillis() - 30_000;
    private boolean hasKafka = true;

    StagedRuns(Path home) {
        local = new LocalCluster(home, 0, 0);
        broker = Broker.connect(local.bootstrapServers(), local.registryUrl());
        sender = new Sender(broker.cluster());
        evaluator = broker.evaluator(home, 0);
    }

    /** A finished run with a test point for each figure, 1,000 formulas apart. On a benchmark, the search solves as many percent as its name has letters. */
    void run(String name, String dataset, int formulas, double... solved) {
        for (int step = 0; step < solved.length; step++) {
            Interval score =
                    new Interval(solved[step], Math.max(0, solved[step] - 0.05), Math.min(1, solved[step] + 0.05));
            sender.send(
                    Topics.METRICS.name(),
                    PointKeys.of(name, step, dataset, "test"),
                    PointRecord.newBuilder()
                            .setRun(name)
                            .setStep(step)
                            .setInstances(1000L * step)
                            .setSeconds(step)
                            .setDataset(dataset)
                            .setSplit("test")
                            .setFormulas(formulas)
                            .setSampled(formulas < 100)
                            .setMetrics(Map.of("solved", score, "accuracy", new Interval(0.0, 0.0, 0.1)))
                            .setBaselines(Map.of("search", Map.of("solved", dataset.length() / 100.0)))
                            .setValues(Map.of())
                            .setSizes(List.of(new SizeBand(5, 9, formulas, Map.of("solved", score))))
                            .build());
        }
        status(name, dataset, RunState.FINISHED, 1000L * (solved.length - 1), ++time);
    }

    void status(String name, String dataset, RunState state, long instances, long at) {
        sender.send(
                Topics.RUNS.name(),
                name,
                new RunRecord(
                        1,
                        name,
                        state.key(),
                        at,
                        instances / 1000,
                        instances,
                        List.of("t"),
                        Map.of("dataset", dataset, "topic", "t"),
                        0.0,
                        0L,
                        0L,
                        null,
                        List.of()));
    }

    void stopKafka() {
        hasKafka = false;
        local.close();
    }

    @Override
    public void close() {
        evaluator.close();
        sender.close();
        broker.close();
        if (hasKafka) {
            local.close();
        }
    }
}
