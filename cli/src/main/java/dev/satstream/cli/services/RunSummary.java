package dev.satstream.cli.services;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.cli.Terminal;
import dev.satstream.core.score.Baseline;
import dev.satstream.core.score.Metric;
import dev.satstream.schemas.avro.Interval;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.trainer.checkpoint.Progress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A run's figures in words, as a table and as JSON. */
final class RunSummary {

    private RunSummary() {}

    static String headline(String run, Progress end) {
        return "run '" + run + "' trained on " + Terminal.count(end.instances()) + " formulas in "
                + Math.round(end.seconds()) + " s"
                + (end.deadLetters() + end.skippedSteps() == 0
                        ? ""
                        : ", with " + end.deadLetters() + " dead letters and " + end.skippedSteps() + " skipped steps");
    }

    static ObjectNode json(String run, Progress end) {
        return Terminal.object()
                .put("run", run)
                .put("instances", end.instances())
                .put("seconds", end.seconds());
    }

    /** A metric with no score, such as one that the split has no formulas for, is null. */
    static ObjectNode metrics(Map<String, Interval> scores) {
        ObjectNode node = Terminal.object();
        Stream.of(Metric.values())
                .forEach(metric -> node.put(
                        metric.key(),
                        Optional.ofNullable(scores.get(metric.key()))
                                .map(Interval::getValue)
                                .orElse(null)));
        return node;
    }

    /** Short enough for a progress bar. */
    static String brief(PointRecord point) {
        return Stream.of(Metric.ACCURACY, Metric.SOLVED, Metric.CSR, Metric.VIOLATED_FRACTION)
                .flatMap(
                        metric -> interval(point, metric)
                                .map(found -> ", " + metric.title() + " " + Terminal.percent(found.getValue()))
                                .stream())
                .collect(Collectors.joining());
    }

    static List<List<String>> table(PointRecord point) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of(
                point.getSplit() + (point.getSampled() ? ", a sample of " : ", ") + point.getFormulas()
                        + " real formulas",
                "model",
                "95% interval",
                "no network",
                "majority vote",
                "random"));
        Stream.of(Metric.values())
                .forEach(metric -> interval(point, metric)
                        .ifPresent(found -> rows.add(List.of(
                                metric.title(),
                                Terminal.percent(found.getValue()),
                                Terminal.percent(found.getLow()) + " to " + Terminal.percent(found.getHigh()),
                                baseline(point, Baseline.SEARCH, metric),
                                baseline(point, Baseline.MAJORITY, metric),
                                baseline(point, Baseline.RANDOM, metric)))));
        return rows;
    }

    private static Optional<Interval> interval(PointRecord point, Metric metric) {
        return Optional.ofNullable(point.getMetrics().get(metric.key()));
    }

    private static String baseline(PointRecord point, Baseline baseline, Metric metric) {
        return Terminal.percent(
                point.getBaselines().getOrDefault(baseline.key(), Map.of()).getOrDefault(metric.key(), Double.NaN));
    }
}
