package dev.satstream.evaluator.curves;

import dev.satstream.core.BadInputException;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.TopicFollower;
import dev.satstream.kafka.TopicReader;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.PointKeys;
import dev.satstream.schemas.avro.PointRecord;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Reads every point of a run from the metrics topic. */
public final class Points {
    private Points() {}

    /** In the order of their steps, with withdrawn ones gone. */
    public static List<PointRecord> read(Cluster cluster, String run) {
        NavigableMap<String, PointRecord> points = new TreeMap<>();
        Set<String> others = new TreeSet<>();
        TopicReader.readAll(cluster, Topics.METRICS.name(), record -> {
            cluster.stop().check();
            String name = PointKeys.run(String.valueOf(record.key()));
            if (name.equals(run)) {
                TopicFollower.visit(
                        cluster.codec(),
                        record,
                        PointRecord.class,
                        (key, point) -> points.compute(key, (same, old) -> PointKeys.checked(key, point)));
            } else {
                others.add(name);
            }
        });
        BadInputException.require(
                !points.isEmpty(),
                "there are no points of a run named '" + run + "'; "
                        + (others.isEmpty()
                                ? "has an evaluator been running?"
                                : "there are some of "
                                        + String.join(
                                                ", ", others.stream().limit(20).toList())));
        return List.copyOf(points.values());
    }
}
