package dev.satstream.trainer.loop;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.core.Split;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Dataset;
import dev.satstream.model.network.Model;
import dev.satstream.trainer.checkpoint.RunIdentity;
import dev.satstream.trainer.checkpoint.TrainingState;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.common.Uuid;
import org.slf4j.LoggerFactory;

/** The topics and datasets of a run, as the cluster has them now. */
public record RunInputs(String topicId, List<Dataset> datasets) {
    public static RunInputs await(Cluster cluster, TrainSettings settings) {
        Instant deadline = Instant.now().plus(settings.intervals().waitForInput());
        // Datasets first: once one is there, so is all of its train split, which may be among the topics.
        List<Dataset> datasets = settings.datasets().stream()
                .map(name -> waitFor(
                        cluster, deadline, "dataset '" + name + "'", "publish", () -> Dataset.find(cluster, name)))
                .toList();
        datasets.stream()
                .filter(dataset -> Dataset.HELD_OUT.stream().allMatch(split -> dataset.size(split) == 0))
                .forEach(dataset -> LoggerFactory.getLogger(RunInputs.class)
                        .info("dataset '{}' has no valid or test formulas to score on", dataset.name()));
        BadSettingException.require(
                !settings.optimizer().watchesValid() || datasets.get(0).size(Split.VALID) > 0,
                "the plateau schedule and early stopping go by the valid split, and dataset '"
                        + datasets.get(0).name() + "' has none",
                Setting.SCHEDULE,
                Setting.PATIENCE);
        // A replay covers what is there now, so it has nothing to wait for.
        String topicId = settings.feed().topics().stream()
                .map(topic -> settings.feed().replay() != null
                        ? cluster.require(topic)
                        : waitFor(cluster, deadline, "topic '" + topic + "'", "produce", () -> cluster.describe(topic)))
                .map(topic -> topic.topicId().toString())
                .collect(Collectors.joining(" "));
        return new RunInputs(topicId, datasets);
    }

    /** The state of a run that has not taken a step. */
    public TrainingState fresh(Cluster cluster, TrainSettings settings, String lineage, Map<String, String> fixed) {
        Model model = settings.start();
        return TrainingState.start(
                new RunIdentity(
                        settings.run(),
                        lineage,
                        topicId,
                        datasets.get(0).fingerprint(),
                        settings.model(),
                        fixed,
                        settings.initial() == null ? null : model.sha256()),
                model,
                settings.feed().start(cluster));
    }

    /** Refuses a stored run that read other data under the same names. A run that began on a broker with no topic ids cannot tell. */
    public void requireSame(TrainingState stored) {
        BadSettingException.require(
                (stored.identity().topicId().equals(topicId)
                                || stored.identity().topicId().startsWith(Uuid.ZERO_UUID.toString()))
                        && stored.identity()
                                .datasetFingerprint()
                                .equals(datasets.get(0).fingerprint()),
                "the topic or the dataset is not the one that run '"
                        + stored.identity().run()
                        + "' was started on, though it has the same name; choose another name",
                Setting.NAME);
    }

    private static <T> T waitFor(
            Cluster cluster, Instant deadline, String what, String command, Supplier<Optional<T>> lookup) {
        for (int tries = 0; ; tries++) {
            Optional<T> found = lookup.get();
            if (found.isPresent()) {
                return found.get();
            }
            BadSettingException.require(
                    Instant.now().isBefore(deadline),
                    "there is no " + what + "; check the name, run 'satstream " + command + "', or wait longer",
                    Setting.WAIT);
            if (tries == 0) {
                LoggerFactory.getLogger(RunInputs.class)
                        .info("waiting for {}, which 'satstream {}' makes", what, command);
            }
            cluster.stop().pause(Duration.ofMillis(500));
        }
    }
}
