package dev.satstream.kafka;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.ServiceException;
import dev.satstream.schemas.avro.ContributionRecord;
import dev.satstream.schemas.avro.InstanceRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.TopicDescription;

/** Compares topics that exist with what the guarantees need of them. */
final class TopicCheck {
    private TopicCheck() {}

    /** All that is wrong with these topics. */
    static List<Finding> of(Cluster cluster, List<Topics.Spec> specs) {
        if (specs.isEmpty()) {
            return List.of();
        }
        List<String> names = specs.stream().map(Topics.Spec::name).toList();
        Map<String, TopicConfig> configs = TopicConfig.of(cluster, names);
        Map<String, TopicDescription> topics =
                cluster.call(admin -> admin.describeTopics(names).allTopicNames());
        List<Finding> findings = new ArrayList<>();
        for (Topics.Spec spec : specs) {
            TopicConfig config = requireNonNull(configs.get(spec.name()));
            TopicDescription topic = requireNonNull(topics.get(spec.name()));
            cleanup(spec, config).ifPresent(findings::add);
            replicas(topic, config, cluster.replication()).ifPresent(findings::add);
            partitions(spec, topics).ifPresent(findings::add);
        }
        return findings;
    }

    /** Refuses a topic that would lose what is written to it. */
    static void requireSound(Cluster cluster, Topics.Spec spec) {
        cleanup(spec, TopicConfig.of(cluster, spec.name()))
                .filter(finding -> finding.level() == Finding.Level.ERROR)
                .ifPresent(finding -> {
                    throw new ServiceException(finding.text());
                });
    }

    static Optional<Finding> cleanup(Topics.Spec spec, TopicConfig config) {
        String name = spec.name();
        if (spec.equals(Topics.CLAIMS) && config.expires()) {
            return Optional.of(
                    Finding.error(
                            name
                                    + " deletes old records, which would lose datasets and repeat indices; set its cleanup.policy to compact"));
        }
        if (spec.isCompacted() && (config.expires() || (config.hasPolicy("delete") && !config.hasPolicy("compact")))) {
            return Optional.of(Finding.warning(
                    name + (config.expires() ? " deletes old records that are still in use" : " grows for ever")
                            + "; set its cleanup.policy to compact"));
        }
        // Formulas have keys of their own, so compaction leaves them alone.
        if (!spec.isCompacted() && spec.type() != InstanceRecord.class && config.hasPolicy("compact")) {
            return Optional.of(Finding.error(name
                    + " is compacted, which drops records before they are read; set its cleanup.policy to delete"));
        }
        if (spec.isKeptForGood() && config.expires()) {
            return Optional.of(
                    new Finding(
                            Topics.isDataset(name) ? Finding.Level.ERROR : Finding.Level.WARNING,
                            name
                                    + " is meant to keep its formulas, but deletes old ones; set its retention.ms and retention.bytes to -1"));
        }
        return Optional.empty();
    }

    private static Optional<Finding> replicas(TopicDescription topic, TopicConfig config, int wanted) {
        int replicas = topic.partitions().stream()
                .mapToInt(partition -> partition.replicas().size())
                .min()
                .orElse(0);
        long inSync = config.number(TopicSetup.MIN_IN_SYNC, -1);
        if (replicas < wanted) {
            return Optional.of(Finding.warning(topic.name() + " has " + replicas + " of " + wanted
                    + " replicas; add the others with kafka-reassign-partitions.sh"));
        }
        if (replicas >= 3 && (inSync == 1 || inSync >= replicas)) {
            return Optional.of(Finding.warning(topic.name() + (inSync == 1 ? " can lose records" : " takes no records")
                    + " when one broker fails; set its min.insync.replicas to 2"));
        }
        return Optional.empty();
    }

    private static Optional<Finding> partitions(Topics.Spec spec, Map<String, TopicDescription> topics) {
        int count = requireNonNull(topics.get(spec.name())).partitions().size();
        TopicDescription steps = topics.get(Topics.STEPS.name());
        if (spec.equals(Topics.PREDICTIONS)
                && steps != null
                && steps.partitions().size() != count) {
            return Optional.of(Finding.error(spec.name() + " and " + steps.name()
                    + " need equally many partitions; add some to the smaller one"));
        }
        return spec.type() == ContributionRecord.class && count > 1
                ? Optional.of(Finding.error(
                        spec.name() + " must have one partition; delete it, and start the run under another name"))
                : Optional.empty();
    }
}
