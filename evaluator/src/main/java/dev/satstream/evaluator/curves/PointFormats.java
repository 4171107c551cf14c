package dev.satstream.evaluator.curves;

import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.score.Baseline;
import dev.satstream.core.score.Metric;
import dev.satstream.schemas.avro.Interval;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.schemas.avro.SizeBand;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Points as JSON and as CSV. They have the same keys, but only JSON has the results by size and the mislabelled files. */
public final class PointFormats {
    private static final String SAMPLED = "sampled";
    // Readers may count columns, so each release's come after those of the one before.
    private static final List<String> COLUMNS = Stream.of(
                    Stream.of("run", "step", "instances", "seconds", "dataset", "split", "formulas"),
                    columnsOf(
                            List.of(Baseline.RANDOM.key(), Baseline.MAJORITY.key()),
                            Metric.ACCURACY,
                            Metric.CSR,
                            Metric.VIOLATED_FRACTION,
                            Metric.SOLVED),
                    Stream.of("loss", "learning_rate", "step_seconds", "skipped_steps", "dead_letters"),
                    columnsOfEach(EnumSet.range(Metric.ACCURACY, Metric.CORE_AUC)),
                    Stream.of(SAMPLED),
                    columnsOfEach(EnumSet.allOf(Metric.class)))
            .flatMap(part -> part)
            .distinct()
            .toList();

    private static final Set<String> KNOWN = Set.copyOf(COLUMNS);
    private static final Pattern SCALAR = Pattern.compile("[A-Za-z][\\w./-]{0,63}");

    private PointFormats() {}

    private static Stream<String> columnsOfEach(Set<Metric> metrics) {
        return metrics.stream().flatMap(metric -> columnsOf(metric.baselineKeys(), metric));
    }

    private static Stream<String> columnsOf(List<String> baselines, Metric... metrics) {
        return Stream.concat(
                Stream.of(metrics).map(Metric::key).flatMap(key -> Stream.of(key, key + "_low", key + "_high")),
                baselines.stream()
                        .flatMap(baseline -> Stream.of(metrics).map(metric -> baseline + "_" + metric.key())));
    }

    /** The names that a trainer has chosen itself. Only plain ones count, since they become columns and charts. */
    static Stream<String> ownScalars(PointRecord point) {
        return point.getValues().keySet().stream()
                .filter(name -> !KNOWN.contains(name) && SCALAR.matcher(name).matches());
    }

    /** A key is absent where the point has no figure for it. */
    public static ObjectNode json(PointRecord point) {
        ObjectNode node = figures(point);
        point.getMislabelled().forEach(file -> node.withArray("mislabelled").add(file));
        for (SizeBand band : point.getSizes()) {
            put(
                    node.withArray("sizes")
                            .addObject()
                            .put("min_variables", band.getMinVariables())
                            .put("max_variables", band.getMaxVariables())
                            .put("formulas", band.getFormulas()),
                    band.getMetrics());
        }
        return node;
    }

    private static ObjectNode figures(PointRecord point) {
        ObjectNode node = JsonNodeFactory.instance
                .objectNode()
                .put("run", point.getRun())
                .put("step", point.getStep())
                .put("instances", point.getInstances())
                .put("seconds", point.getSeconds())
                .put("dataset", point.getDataset())
                .put("split", point.getSplit())
                .put("formulas", point.getFormulas());
        put(node, point.getMetrics());
        new TreeMap<>(point.getBaselines())
                .forEach((baseline, scores) ->
                        new TreeMap<>(scores).forEach((key, value) -> node.put(baseline + "_" + key, value)));
        new TreeMap<>(point.getValues()).forEach((key, value) -> node.putIfAbsent(key, node.numberNode(value)));
        if (point.getSampled()) {
            node.put(SAMPLED, true);
        }
        return node;
    }

    private static void put(ObjectNode node, Map<String, Interval> metrics) {
        new TreeMap<>(metrics)
                .forEach((key, interval) -> node.put(key, interval.getValue())
                        .put(key + "_low", interval.getLow())
                        .put(key + "_high", interval.getHigh()));
    }

    public static ArrayNode json(List<PointRecord> points) {
        return JsonNodeFactory.instance
                .arrayNode()
                .addAll(points.stream().map(PointFormats::json).toList());
    }

    /** A trainer's own scalars come last. */
    static List<String> columns(Collection<String> ownScalars) {
        return Stream.concat(COLUMNS.stream(), ownScalars.stream()).toList();
    }

    /** With its ending. No field needs quotes: only plain names get through. */
    static String csvLine(PointRecord point, List<String> columns) {
        ObjectNode node = figures(point);
        return columns.stream().map(column -> text(node.path(column))).collect(Collectors.joining(",", "", "\n"));
    }

    /** Most of a download's time goes into its numbers, and Jackson's own way to print them is several times as fast as Java 17's. */
    private static String text(JsonNode field) {
        return field.isDouble() ? NumberOutput.toString(field.doubleValue(), true) : field.asText();
    }
}
