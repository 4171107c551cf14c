package dev.satstream.kafka;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Finds the settings for a topic that a cluster's policy has refused. Services word their refusals differently, so each setting is
 * tried out and no message is parsed.
 *
 * @param fixed the settings that the user has chosen, which are never changed
 */
record TopicFallback(Set<String> fixed, Predicate<Map<String, String>> isAllowed) {
    private static final String SEGMENT = "segment.bytes";
    private static final String MESSAGE = "max.message.bytes";
    private static final String COMPACTION_LAG = "max.compaction.lag.ms";
    // A topic works without any of these, in the order in which they are tried.
    private static final List<String> OPTIONAL = List.of(SEGMENT, MESSAGE, "min.cleanable.dirty.ratio");
    // The limits of Confluent Cloud and MSK Serverless.
    private static final long MANAGED_SEGMENT = 50 << 20;
    private static final long MANAGED_MESSAGE = 8 << 20;
    private static final Duration MANAGED_COMPACTION_LAG = Duration.ofHours(6);

    /** Empty if the policy refuses even the settings that a topic cannot do without. */
    Optional<Map<String, String>> nearestTo(Map<String, String> wanted) {
        List<String> optional = OPTIONAL.stream()
                .filter(key -> wanted.containsKey(key) && !fixed.contains(key))
                .toList();
        Map<String, String> config = new HashMap<>(wanted);
        optional.forEach(config::remove);
        if (!isAllowed.test(config)) {
            config.remove(TopicSetup.MIN_IN_SYNC);
            if (fixed.contains(TopicSetup.MIN_IN_SYNC) || !isAllowed.test(config)) {
                return Optional.empty();
            }
        }
        for (String key : optional) {
            if (!adds(config, key, requireNonNull(wanted.get(key)))) {
                addNearest(config, key);
            }
        }
        return Optional.of(config);
    }

    private void addNearest(Map<String, String> config, String refused) {
        if (refused.equals(MESSAGE)) {
            adds(config, MESSAGE, MANAGED_MESSAGE);
        } else if (refused.equals(SEGMENT)) {
            adds(config, SEGMENT, MANAGED_SEGMENT);
            // Otherwise a large segment would stay open, and so not compacted, for a week.
            if ("compact".equals(config.get("cleanup.policy")) && !fixed.contains(COMPACTION_LAG)) {
                adds(config, COMPACTION_LAG, MANAGED_COMPACTION_LAG.toMillis());
            }
        }
    }

    /** Adds a setting if the cluster takes it. */
    private boolean adds(Map<String, String> config, String key, Object value) {
        config.put(key, value.toString());
        if (!isAllowed.test(config)) {
            config.remove(key);
        }
        return config.containsKey(key);
    }
}
