package dev.satstream.evaluator.web;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.score.Metric;
import dev.satstream.evaluator.curves.PointFormats;
import dev.satstream.evaluator.curves.RunCatalog;
import dev.satstream.evaluator.curves.RunView;
import dev.satstream.schemas.RunState;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.schemas.avro.RunRecord;
import dev.satstream.web.Monitor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Exports each run in the catalog to Prometheus. */
public final class RunMetrics {
    private final RunCatalog catalog;
    private final Monitor monitor;

    private RunMetrics(RunCatalog catalog, Monitor monitor) {
        this.catalog = catalog;
        this.monitor = monitor;
    }

    public static void register(RunCatalog catalog, Monitor monitor) {
        RunMetrics metrics = new RunMetrics(catalog, monitor);
        metrics.ofRun(
                "training",
                "Whether the run should be training",
                (run, status) -> flag(status.getState().equals(RunState.TRAINING.key())));
        metrics.ofRun(
                "stalled",
                "Whether a run that should be training is not",
                (run, status) -> flag(run.stall(now()).isPresent()));
        metrics.ofRun(
                "warnings",
                "Signs that the run is stuck, learns the generator or has wrong labels",
                (run, status) -> run.warnings().size());
        metrics.ofRun("instances", "Formulas trained on", (run, status) -> status.getInstances());
        metrics.ofRun("trained.rate", "Formulas trained on a second", (run, status) -> run.trainedRate(now()));
        metrics.ofRun(
                "produced.rate", "Formulas written to its topics a second", (run, status) -> run.producedRate(now()));
        metrics.ofRun("lag", "Records that wait to be trained on", (run, status) -> status.getLag());
        metrics.ofRun("dead.letters", "Records set aside", (run, status) -> status.getDeadLetters());
        metrics.ofRun(
                "checkpoint.age.seconds",
                "The age of the last checkpoint",
                (run, status) ->
                        status.getCheckpointTime() == null ? null : (now() - status.getCheckpointTime()) / 1e3);
        monitor.gauges(
                "satstream.run.score",
                "The newest value of a curve",
                () -> catalog.runs().stream()
                        .flatMap(run -> run.latest().stream())
                        .flatMap(RunMetrics::scores));
    }

    private interface Reading {
        @Nullable
        Number of(RunView run, RunRecord status);
    }

    private void ofRun(String name, String help, Reading reading) {
        monitor.gauges(
                "satstream.run." + name,
                help,
                () -> catalog.runs().stream()
                        .flatMap(run -> Stream.ofNullable(run.status())
                                .flatMap(status -> Stream.ofNullable(reading.of(run, status)))
                                .map(value -> Monitor.Row.of(value.doubleValue(), "run", run.name()))));
    }

    private static Stream<Monitor.Row> scores(PointRecord point) {
        ObjectNode values = PointFormats.json(point);
        return Stream.concat(Stream.of(Metric.values()).map(Metric::key), Stream.of("loss"))
                .filter(values::has)
                .map(key -> Monitor.Row.of(
                        values.path(key).asDouble(),
                        "run",
                        point.getRun(),
                        "dataset",
                        point.getDataset(),
                        "split",
                        point.getSplit(),
                        "metric",
                        key));
    }

    private static int flag(boolean value) {
        return value ? 1 : 0;
    }

    private static long now() {
        return System.currentTimeMillis();
    }
}
