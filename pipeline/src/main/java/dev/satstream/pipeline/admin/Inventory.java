package dev.satstream.pipeline.admin;

import dev.satstream.evaluator.curves.RunView;
import dev.satstream.kafka.Claims;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Dataset;
import dev.satstream.kafka.StreamClaims;
import dev.satstream.kafka.TopicFollower;
import dev.satstream.kafka.TopicReader;
import dev.satstream.kafka.Topics;
import dev.satstream.producer.StreamPublisher;
import dev.satstream.schemas.PointKeys;
import dev.satstream.schemas.avro.ClaimRecord;
import dev.satstream.schemas.avro.RunRecord;
import dev.satstream.trainer.report.Reporter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The runs, streams and datasets of a cluster. */
public final class Inventory {
    private static final String RUN = Reporter.key("");

    final Map<String, ClaimRecord> claims;
    final Set<String> topics;
    private final Cluster cluster;
    private final Map<String, RunRecord> statuses = new HashMap<>();

    /** A run, a stream or a dataset. Its formulas are null where they are not known. */
    public record Item(
            String kind,
            String name,
            String state,
            @Nullable Long formulas) {}

    public Inventory(Cluster cluster) {
        this.cluster = cluster;
        claims = Claims.read(cluster, key -> true);
        topics = cluster.call(admin -> admin.listTopics().names());
        TopicReader.readAll(
                cluster,
                Topics.RUNS.name(),
                record -> TopicFollower.visit(
                        cluster.codec(),
                        record,
                        RunRecord.class,
                        (run, status) -> statuses.compute(run, (same, before) -> status)));
    }

    /** The runs, then the streams, and then the datasets. */
    public List<Item> items() {
        List<Item> items = new ArrayList<>();
        for (String run : runs()) {
            RunRecord status = statuses.get(run);
            items.add(new Item(
                    "run",
                    run,
                    view(run).state(System.currentTimeMillis()),
                    status == null ? null : status.getInstances()));
        }
        streams().forEach((topic, writers) -> {
            boolean counted = writers.values().stream().anyMatch(StreamClaims::isCounted);
            long written = writers.entrySet().stream()
                    .mapToLong(claim -> StreamPublisher.written(claim.getKey(), claim.getValue()))
                    .sum();
            if (topics.contains(topic)) {
                items.add(new Item("stream", topic, counted ? "counted" : "endless", written));
            }
        });
        Dataset.allIn(claims)
                .forEach(
                        dataset -> items.add(new Item("dataset", dataset.name(), "published", (long) dataset.total())));
        return items;
    }

    /** Those that have a trainer's records. */
    Set<String> trainedRuns() {
        Set<String> runs = new TreeSet<>(statuses.keySet());
        claims.keySet().stream()
                .filter(key -> key.startsWith(RUN))
                .forEach(key -> runs.add(key.substring(RUN.length())));
        return runs;
    }

    /** Also those that only send predictions, for which all points must be read. */
    Set<String> runs() {
        Map<String, Boolean> endsInPoint = new HashMap<>();
        TopicReader.readAll(
                cluster,
                Topics.METRICS.name(),
                record -> endsInPoint.put(PointKeys.run(String.valueOf(record.key())), record.value() != null));
        Set<String> runs = trainedRuns();
        endsInPoint.forEach((run, stands) -> {
            if (stands && !run.isEmpty()) {
                runs.add(run);
            }
        });
        return runs;
    }

    private RunView view(String run) {
        return new RunView(run, 0, statuses.get(run), Duration.ZERO, List.of(), List.of(), List.of());
    }

    /** Those whose trainer has reported within the last minute, or still holds its claim. */
    Stream<RunRecord> liveRuns(Predicate<RunRecord> wanted) {
        long now = System.currentTimeMillis();
        return statuses.values().stream()
                .filter(wanted)
                .filter(status -> view(status.getRun()).hasTrainer(now)
                        || Claims.isHeld(cluster, Set.of(Reporter.key(status.getRun()))));
    }

    boolean isBeingWritten(String topic) {
        return Claims.isHeld(cluster, streams().getOrDefault(topic, Map.of()).keySet());
    }

    /** The claims of each stream's writers, by topic and key. */
    Map<String, Map<String, ClaimRecord>> streams() {
        return StreamClaims.byTopic(claims);
    }
}
