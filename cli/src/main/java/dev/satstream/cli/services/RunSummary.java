package dev.satstream.cli.services;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.score.Baseline;
import dev.satstream.core.score.CoreBaseline;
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
        return Metric.HEADLINE.stream()
                .flatMap(
                        metric -> interval(point, metric)
                                .map(found -> ", " + metric.title() + " " + Terminal.percent(found.getValue()))
                                .stream())
                .collect(Collectors.joining());
    }

    /** The cores have baselines of their own, and so a heading of their own. */
    static List<List<String>> table(PointRecord point) {
        String formulas = point.getSplit() + (point.getSampled() ? ", a sample of " : ", ") + point.getFormulas()
                + " real formulas";
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of(formulas, "model", "95% interval", "no network", "majority vote", "random"));
        rows.addAll(rows(point, false, Baseline.SEARCH.key(), Baseline.MAJORITY.key(), Baseline.RANDOM.key()));
        List<List<String>> cores = rows(point, true, CoreBaseline.OCCURRENCE.key(), CoreBaseline.EVERY_VARIABLE.key());
        if (!cores.isEmpty()) {
            rows.add(List.of("", "", "", "occurrences", "every variable", ""));
            cores.forEach(
                    row -> rows.add(Stream.concat(row.stream(), Stream.of("")).toList()));
        }
        return rows;
    }

    private static List<List<String>> rows(PointRecord point, boolean ofCores, String... baselines) {
        return Stream.of(Metric.values())
                .filter(metric -> metric.isOfCores() == ofCores)
                .flatMap(metric -> interval(point, metric).stream()
                        .map(found -> Stream.concat(
                                        Stream.of(
                                                metric.title(),
                                                Terminal.percent(found.getValue()),
                                                Terminal.percent(found.getLow()) + " to "
                                                        + Terminal.percent(found.getHigh())),
                                        Stream.of(baselines).map(baseline -> baseline(point, baseline, metric)))
                                .toList()))
                .toList();
    }

    private static Optional<Interval> interval(PointRecord point, Metric metric) {
        return Optional.ofNullable(point.getMetrics().get(metric.key()));
    }

    private static String baseline(PointRecord point, String baseline, Metric metric) {
        return Terminal.percent(
                point.getBaselines().getOrDefault(baseline, Map.of()).getOrDefault(metric.key(), Double.NaN));
    }
}
