package dev.satstream.kafka;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates topics with as many of our settings as the cluster's policy allows. */
final class TopicSetup {
    private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);
    static final String REPLICATION = "replication.factor";
    static final String MIN_IN_SYNC = "min.insync.replicas";
    private static final Duration WAIT_FOR_BROKERS = Duration.ofMinutes(1);

    private final Cluster cluster;
    private final Map<String, String> overrides;
    private final short replication;
    private final Set<String> refusedSettings = new TreeSet<>();

    private TopicSetup(Cluster cluster) {
        this.cluster = cluster;
        overrides = cluster.settings().topicOverrides();
        overrides.remove(REPLICATION);
        replication = cluster.replication();
    }

    static void create(Cluster cluster, List<Topics.Spec> specs) {
        Set<String> present = cluster.call(admin -> admin.listTopics().names());
        Map<Boolean, List<Topics.Spec>> exists =
                specs.stream().collect(Collectors.partitioningBy(spec -> present.contains(spec.name())));
        TopicCheck.of(cluster, requireNonNull(exists.get(true))).stream()
                .min(Comparator.comparing(Finding::level))
                .ifPresent(worst -> LOG.warn("{}; 'satstream doctor' checks all topics", worst.text()));
        List<Topics.Spec> missing = requireNonNull(exists.get(false));
        if (!missing.isEmpty()) {
            new TopicSetup(cluster).createAll(missing);
        }
    }

    /** Asks whether a topic could be created, and creates nothing. Returns the settings that it would have to do without. */
    static Set<String> validate(Cluster cluster, Topics.Spec spec) {
        TopicSetup setup = new TopicSetup(cluster);
        setup.accepted(spec);
        return setup.refusedSettings;
    }

    private void createAll(List<Topics.Spec> specs) {
        if (refusal(specs.stream().map(spec -> topic(spec, wanted(spec))).toList(), false)
                .isPresent()) {
            for (Topics.Spec spec : specs) {
                refusal(List.of(topic(spec, accepted(spec))), false)
                        .filter(refusal -> !(refusal instanceof TopicExistsException))
                        .ifPresent(refusal -> {
                            throw refused(spec, refusal);
                        });
            }
        }
        if (!refusedSettings.isEmpty()) {
            LOG.info(
                    "the cluster does not allow our {}, so new topics follow its limits",
                    String.join(" and ", refusedSettings));
        }
        // Brokers learn of a new topic a moment after the controller does.
        for (Topics.Spec spec : specs) {
            while (cluster.describe(spec.name()).isEmpty()) {
                cluster.stop().pause(Duration.ofMillis(20));
            }
        }
    }

    private Map<String, String> wanted(Topics.Spec spec) {
        Map<String, String> config = new HashMap<>(Map.of(MIN_IN_SYNC, replication < 3 ? "1" : "2"));
        spec.config().forEach((key, value) -> config.put(key, value.toString()));
        config.putAll(overrides);
        config.values().removeIf(String::isEmpty);
        return config;
    }

    private NewTopic topic(Topics.Spec spec, Map<String, String> config) {
        return new NewTopic(spec.name(), spec.partitions(), replication).configs(config);
    }

    private Map<String, String> accepted(Topics.Spec spec) {
        Map<String, String> wanted = wanted(spec);
        Optional<ApiException> objection = objection(spec, wanted);
        if (objection.isEmpty()) {
            return wanted;
        }
        Map<String, String> config = new TopicFallback(
                        overrides.keySet(), tried -> objection(spec, tried).isEmpty())
                .nearestTo(wanted)
                .orElseThrow(() -> refused(spec, objection.get()));
        wanted.keySet().stream()
                .filter(key -> !Objects.equals(wanted.get(key), config.get(key)))
                .forEach(refusedSettings::add);
        return config;
    }

    private Optional<ApiException> objection(Topics.Spec spec, Map<String, String> config) {
        return refusal(List.of(topic(spec, config)), true)
                .filter(refusal -> !(refusal instanceof TopicExistsException));
    }

    private Optional<ApiException> refusal(List<NewTopic> topics, boolean validateOnly) {
        Instant deadline = Instant.now().plus(validateOnly ? Duration.ZERO : WAIT_FOR_BROKERS);
        while (true) {
            try {
                cluster.call(admin -> admin.createTopics(topics, new CreateTopicsOptions().validateOnly(validateOnly))
                        .all());
                return Optional.empty();
            } catch (AuthorizationException e) {
                throw new ServiceException(
                        "this account may not create topic " + topics.get(0).name()
                                + "; allow it, or create the topic beforehand",
                        e,
                        Setting.CLIENT_CONFIG);
            } catch (InvalidReplicationFactorException e) {
                // A cluster that is starting may not have all its brokers yet.
                if (Instant.now().isAfter(deadline)) {
                    throw new ServiceException(
                            "cannot create topics with " + replication + " replicas (" + e.getMessage()
                                    + "); start the other brokers, or set " + ClientSettings.TOPIC_PREFIX + REPLICATION
                                    + " in the client properties",
                            e,
                            Setting.CLIENT_CONFIG);
                }
                cluster.waitAfter(e);
            } catch (TopicExistsException
                    | PolicyViolationException
                    | InvalidConfigurationException
                    | InvalidRequestException e) {
                return Optional.of(e);
            }
        }
    }

    private static ServiceException refused(Topics.Spec spec, ApiException cause) {
        return new ServiceException(
                "Kafka refuses to create topic " + spec.name() + " (" + cause.getMessage()
                        + "); create it beforehand, or override the setting in the client properties, as in "
                        + ClientSettings.TOPIC_PREFIX + "retention.ms=2592000000",
                cause,
                Setting.CLIENT_CONFIG);
    }
}
