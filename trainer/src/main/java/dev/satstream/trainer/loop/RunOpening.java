package dev.satstream.trainer.loop;

import dev.satstream.core.BadInputException;
import dev.satstream.schemas.Dataset;
import dev.satstream.schemas.kafka.Claims;
import dev.satstream.schemas.kafka.Cluster;
import dev.satstream.trainer.model.Model;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds a run's inputs and the state to go on from, and refuses to mix two runs up. */
record RunOpening(Dataset dataset, Checkpoint state) {
    private static final Logger LOG = LoggerFactory.getLogger(RunOpening.class);

    static RunOpening of(Cluster cluster, TrainSettings settings, RunFolder folder) {
        Optional<Checkpoint> stored = folder.load();
        String changed = stored.map(state -> Claims.differences(state.identity.settings(), settings.fixed()))
                .orElse("");
        BadInputException.require(
                changed.isEmpty(),
                "run '" + settings.run() + "' was started with other settings (" + changed
                        + "); repeat them or choose another --name");
        if (stored.isEmpty()) {
            Reporter.requireUnused(cluster, settings);
        }
        String topic = settings.feed().topic();
        Instant deadline = Instant.now().plus(settings.waitForInput());
        // A replay covers what is there now, so it has nothing to wait for.
        String topicId = (settings.feed().replay() != null
                        ? cluster.require(topic)
                        : waitFor(cluster, deadline, "topic '" + topic + "'", "produce", () -> cluster.describe(topic)))
                .topicId()
                .toString();
        Dataset dataset = waitFor(
                cluster,
                deadline,
                "dataset '" + settings.dataset() + "'",
                "publish",
                () -> Dataset.find(cluster, settings.dataset()));
        BadInputException.require(
                Dataset.HELD_OUT.stream().anyMatch(split -> dataset.size(split) > 0),
                "dataset '" + dataset.name() + "' has no valid or test formulas to score on");
        if (stored.isPresent()) {
            Checkpoint state = stored.get();
            BadInputException.require(
                    state.identity.topicId().equals(topicId)
                            && state.identity.datasetFingerprint().equals(dataset.fingerprint()),
                    "the topic or the dataset is not the one that run '" + settings.run()
                            + "' was started on, though it has the same name; choose another --name");
            LOG.info(
                    "resuming run '{}' from step {}, after {} formulas",
                    settings.run(),
                    state.progress.step(),
                    state.progress.instances());
            return new RunOpening(dataset, state);
        }
        Model model = new Model(settings.model(), settings.seed());
        Checkpoint.Identity identity = new Checkpoint.Identity(
                settings.run(),
                UUID.randomUUID().toString(),
                topicId,
                dataset.fingerprint(),
                settings.model(),
                settings.fixed());
        Checkpoint state = new Checkpoint(
                identity,
                model,
                new Adam(model.weights().length),
                Progress.start(settings.feed().start(cluster)));
        // Before the cluster hears of the run, so that a known run always has a checkpoint.
        folder.save(state);
        return new RunOpening(dataset, state);
    }

    private static <T> T waitFor(
            Cluster cluster, Instant deadline, String what, String command, Supplier<Optional<T>> lookup) {
        for (int tries = 0; ; tries++) {
            Optional<T> found = lookup.get();
            if (found.isPresent()) {
                return found.get();
            }
            BadInputException.require(
                    Instant.now().isBefore(deadline),
                    "there is no " + what + "; check the name, run 'satstream " + command + "', or raise --wait");
            if (tries == 0) {
                LOG.info("waiting for {}, which 'satstream {}' makes", what, command);
            }
            cluster.stop().sleep(Duration.ofMillis(500));
            cluster.stop().check();
        }
    }
}
