package dev.satstream.evaluator.curves;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.BadInputException;
import dev.satstream.schemas.PointKeys;
import dev.satstream.schemas.Topics;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.schemas.kafka.Cluster;
import dev.satstream.schemas.kafka.TopicReader;
import dev.satstream.schemas.registry.WireFormat;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The points of the metrics topic by run, with withdrawn ones gone. Thread-safe. */
public final class Curves {
    private static final Logger LOG = LoggerFactory.getLogger(Curves.class);

    private final int mostRuns;
    private final int mostPoints;
    // In the order in which they last changed.
    private final Map<String, NavigableMap<String, PointRecord>> runs = new LinkedHashMap<>();
    private final Map<String, Long> revisions = new HashMap<>();
    private long revision;

    /** Keeps the most recent runs, and thins a run that has too many points. */
    Curves(int mostRuns, int mostPoints) {
        this.mostRuns = mostRuns;
        this.mostPoints = mostPoints;
    }

    /** Every point of a run, in the order of their steps. */
    public static List<PointRecord> read(Cluster cluster, String run) {
        Curves curves = new Curves(1, Integer.MAX_VALUE);
        Set<String> others = new TreeSet<>();
        TopicReader.readAll(cluster, Topics.METRICS.name(), record -> {
            String name = PointKeys.run(String.valueOf(record.key()));
            if (name.equals(run)) {
                curves.apply(cluster.wire(), record);
            } else {
                others.add(name);
            }
        });
        List<PointRecord> points = curves.points(run);
        BadInputException.require(
                !points.isEmpty(),
                "there are no points of a run named '" + run + "'; "
                        + (others.isEmpty()
                                ? "has an evaluator been running?"
                                : "there are some of "
                                        + String.join(
                                                ", ", others.stream().limit(20).toList())));
        return points;
    }

    void apply(WireFormat wire, ConsumerRecord<String, byte[]> record) {
        try {
            put(
                    String.valueOf(record.key()),
                    record.value() == null ? null : wire.decode(record.value(), PointRecord.class));
        } catch (BadInputException e) {
            LOG.warn("passing over offset {} of {}: {}", record.offset(), record.topic(), e.getMessage());
        }
    }

    synchronized void put(String key, @Nullable PointRecord point) {
        String run = PointKeys.run(key);
        NavigableMap<String, PointRecord> points = requireNonNullElse(runs.remove(run), new TreeMap<>());
        runs.put(run, points);
        points.compute(key, (same, old) -> point);
        revisions.put(run, ++revision);
        if (points.size() > mostPoints) {
            thin(points);
        }
        if (runs.size() > mostRuns) {
            String oldest = runs.keySet().iterator().next();
            runs.remove(oldest);
            revisions.remove(oldest);
        }
    }

    /** Leaves each curve evenly spaced over the steps, with its first and its last point. */
    private void thin(NavigableMap<String, PointRecord> points) {
        Map<String, List<Map.Entry<String, PointRecord>>> curves = points.entrySet().stream()
                .map(entry -> Map.entry(entry.getKey(), entry.getValue()))
                .collect(Collectors.groupingBy(entry ->
                        entry.getValue().getDataset() + "/" + entry.getValue().getSplit()));
        long gap = 1 + points.lastEntry().getValue().getStep() * 2 * curves.size() / mostPoints;
        for (List<Map.Entry<String, PointRecord>> curve : curves.values()) {
            for (int i = 1; i < curve.size() - 1; i++) {
                if (curve.get(i).getValue().getStep() / gap
                        == curve.get(i - 1).getValue().getStep() / gap) {
                    points.remove(curve.get(i).getKey());
                }
            }
        }
    }

    /** Each run with a number that changes when its points do, the most recently changed last. */
    public synchronized Map<String, Long> revisions() {
        Map<String, Long> ordered = new LinkedHashMap<>();
        runs.keySet().forEach(run -> ordered.put(run, revisions.getOrDefault(run, 0L)));
        return ordered;
    }

    public synchronized List<PointRecord> points(String run) {
        return List.copyOf(
                runs.getOrDefault(run, Collections.emptyNavigableMap()).values());
    }

    /** The newest point of a run on a split. */
    public synchronized Optional<PointRecord> latest(String run, String split) {
        return runs.getOrDefault(run, Collections.emptyNavigableMap()).descendingMap().values().stream()
                .filter(point -> point.getSplit().equals(split))
                .findFirst();
    }
}
