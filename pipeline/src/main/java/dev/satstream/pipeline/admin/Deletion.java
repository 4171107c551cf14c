package dev.satstream.pipeline.admin;

import dev.satstream.core.BadInputException;
import dev.satstream.evaluator.curves.Points;
import dev.satstream.kafka.Claims;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Sender;
import dev.satstream.kafka.Topics;
import dev.satstream.pipeline.Connection;
import dev.satstream.schemas.ModelKind;
import dev.satstream.schemas.avro.ClaimRecord;
import dev.satstream.schemas.avro.RunRecord;
import dev.satstream.trainer.checkpoint.RunFolder;
import dev.satstream.trainer.report.Reporter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.GroupNotEmptyException;
import org.slf4j.LoggerFactory;

/** Removes a run or a stream from a cluster. The claim goes last, so a deletion that was cut short can be repeated. */
public final class Deletion implements AutoCloseable {
    private static final int KEYS_AT_ONCE = 10_000;

    private final Cluster cluster;
    private final Inventory inventory;
    private final Sender sender;
    private final Consumer<String> confirm;
    // Nothing can be at work on a cluster that was not running.
    private final boolean isAlone;

    /** The confirmation is told in words what will go, and throws to keep it. */
    public Deletion(Connection connection, Consumer<String> confirm) {
        this.confirm = confirm;
        cluster = connection.cluster();
        isAlone = connection.started() != null;
        inventory = new Inventory(cluster);
        sender = new Sender(cluster);
    }

    /** Its points, its models, the topics that are its alone, and its folder. */
    public void run(String run, Path folder) {
        BadInputException.require(
                inventory.trainedRuns().contains(run) || inventory.runs().contains(run),
                "there is no run named '" + run + "'; 'satstream list' names them");
        List<String> topics = Stream.of(Topics.ofRun(run), Topics.weights(run).name())
                .filter(inventory.topics::contains)
                .toList();

        ClaimRecord claim = inventory.claims.get(Reporter.key(run));
        // A folder of that name may belong to another cluster's run.
        boolean hasFolder = claim != null
                && RunFolder.identityIn(folder)
                        .filter(identity -> Reporter.isSameRun(claim, identity))
                        .isPresent();
        try (RunFolder files = hasFolder ? new RunFolder(folder) : null) {
            confirmUnused(
                    topics,
                    status -> status.getRun().equals(run) || topics.stream().anyMatch(status.getTopics()::contains),
                    "the points and models of run '" + run + "'"
                            + topics.stream()
                                    .map(topic -> ", the topic " + topic)
                                    .collect(Collectors.joining())
                            + (hasFolder ? ", and the folder " + folder : ""));
            removeRun(run, topics);
            if (files != null) {
                files.delete();
            }
        }
    }

    public void stream(String topic) {
        BadInputException.require(
                inventory.streams().containsKey(topic),
                "satstream has written no stream '" + topic + "'; 'satstream list' names them");
        confirmUnused(
                List.of(topic),
                status -> status.getTopics().contains(topic),
                "the topic " + topic + "; runs that trained on it cannot be resumed then");
        removeStream(topic);
    }

    /** Somebody may start on the topics while the question waits for its answer. */
    private void confirmUnused(List<String> topics, Predicate<RunRecord> isInTheWay, String what) {
        long asked = Claims.version(cluster);
        if (!isAlone) {
            requireUnused(inventory, topics, isInTheWay);
        }
        confirm.accept(what);
        if (Claims.version(cluster) != asked) {
            requireUnused(new Inventory(cluster), topics, isInTheWay);
        }
    }

    private void requireUnused(Inventory now, List<String> topics, Predicate<RunRecord> isInTheWay) {
        Stream.concat(
                        now.liveRuns(isInTheWay).map(status -> "run '" + status.getRun() + "' is training"),
                        topics.stream()
                                .filter(now::isBeingWritten)
                                .map(topic -> "a producer is writing '" + topic + "'"))
                .findFirst()
                .ifPresent(use -> {
                    throw new BadInputException(use + "; stop it first, or wait a minute if it was killed");
                });
    }

    private void removeRun(String run, List<String> topics) {
        // These tell the evaluator to forget the run.
        Stream.of(Topics.STEPS, Topics.PREDICTIONS).forEach(topic -> sender.delete(topic.name(), null, List.of(run)));
        points(run);
        sender.delete(
                Topics.MODELS.name(),
                null,
                Stream.of(ModelKind.values()).map(kind -> kind.keyOf(run)).toList());
        topics.forEach(this::removeStream);
        try {
            cluster.call(admin ->
                    admin.deleteConsumerGroups(List.of(Topics.groupOfRun(run))).all());
        } catch (GroupIdNotFoundException | GroupNotEmptyException e) {
            LoggerFactory.getLogger(Deletion.class).debug("a group that is left expires by itself", e);
        }
        sender.delete(Topics.RUNS.name(), null, List.of(run));
        sender.delete(Topics.CLAIMS.name(), 0, List.of(Reporter.key(run)));
    }

    private void points(String run) {
        List<String> keys = new ArrayList<>();
        new Points(cluster, run).forEachRecord(record -> {
            keys.add(record.key());
            if (keys.size() == KEYS_AT_ONCE) {
                sender.delete(Topics.METRICS.name(), null, keys);
                keys.clear();
            }
        });
        sender.delete(Topics.METRICS.name(), null, keys);
    }

    private void removeStream(String topic) {
        if (inventory.topics.contains(topic)) {
            cluster.call(admin -> admin.deleteTopics(List.of(topic)).all());
            // So that the name is free once this returns.
            while (cluster.describe(topic).isPresent()) {
                cluster.stop().pause(Duration.ofMillis(20));
            }
        }
        sender.delete(Topics.STREAMS.name(), null, List.of(topic));
        sender.delete(
                Topics.CLAIMS.name(),
                0,
                inventory.streams().getOrDefault(topic, Map.of()).keySet());
    }

    @Override
    public void close() {
        sender.close();
    }
}
