package dev.satstream.evaluator.curves;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.score.Baseline;
import dev.satstream.core.score.Metric;
import dev.satstream.schemas.avro.PointRecord;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Points as JSON and as CSV. Both are flat and have the same keys. */
public final class PointFormats {
    private static final List<String> COLUMNS = Stream.of(
                    Stream.of("run", "step", "instances", "seconds", "dataset", "split", "formulas"),
                    Stream.of(Metric.values())
                            .map(Metric::key)
                            .flatMap(key -> Stream.of(key, key + "_low", key + "_high")),
                    Stream.of(Baseline.values())
                            .flatMap(baseline ->
                                    Stream.of(Metric.values()).map(metric -> baseline.key() + "_" + metric.key())),
                    Stream.of("loss", "learning_rate", "step_seconds", "skipped_steps", "dead_letters"))
            .flatMap(part -> part)
            .toList();

    private PointFormats() {}

    /** A key is absent where the point has no figure for it. */
    public static ObjectNode json(PointRecord point) {
        ObjectNode node = JsonNodeFactory.instance
                .objectNode()
                .put("run", point.getRun())
                .put("step", point.getStep())
                .put("instances", point.getInstances())
                .put("seconds", point.getSeconds())
                .put("dataset", point.getDataset())
                .put("split", point.getSplit())
                .put("formulas", point.getFormulas());
        new TreeMap<>(point.getMetrics())
                .forEach((key, interval) -> node.put(key, interval.getValue())
                        .put(key + "_low", interval.getLow())
                        .put(key + "_high", interval.getHigh()));
        new TreeMap<>(point.getBaselines())
                .forEach((baseline, scores) ->
                        new TreeMap<>(scores).forEach((key, value) -> node.put(baseline + "_" + key, value)));
        new TreeMap<>(point.getValues()).forEach((key, value) -> node.putIfAbsent(key, node.numberNode(value)));
        return node;
    }

    public static ArrayNode json(List<PointRecord> points) {
        return JsonNodeFactory.instance
                .arrayNode()
                .addAll(points.stream().map(PointFormats::json).toList());
    }

    /** No field needs quotes: the evaluator lets only plain names through. */
    public static String csv(List<PointRecord> points) {
        StringBuilder text = new StringBuilder(String.join(",", COLUMNS)).append('\n');
        for (PointRecord point : points) {
            ObjectNode node = json(point);
            text.append(COLUMNS.stream()
                            .map(column -> node.path(column).asText())
                            .collect(Collectors.joining(",")))
                    .append('\n');
        }
        return text.toString();
    }
}
