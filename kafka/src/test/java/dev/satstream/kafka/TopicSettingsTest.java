package dev.satstream.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TopicSettingsTest {
    private static final String WANTED =
            "cleanup.policy=compact max.message.bytes=33554432 min.cleanable.dirty.ratio=0.1 min.insync.replicas=2 segment.bytes=4194304";

    private static Map<String, String> config(String pairs) {
        return Stream.of(pairs.split(" "))
                .map(pair -> pair.split("="))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    }

    /** A policy is the settings that it refuses, each with any value or with one. */
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
        smaller messages       | max.message.bytes=33554432 | ''                  | max.message.bytes=8388608
        larger segments        | segment.bytes=4194304      | ''                  | max.compaction.lag.ms=21600000 segment.bytes=52428800
        no say over segments   | segment.bytes              | ''                  | max.compaction.lag.ms=21600000 segment.bytes=null
        the user's own lag     | segment.bytes              | max.compaction.lag.ms | segment.bytes=null
        no say over replicas   | min.insync.replicas        | ''                  | min.insync.replicas=null
        the user's replicas    | min.insync.replicas        | min.insync.replicas | refused
        the user's segments    | segment.bytes              | segment.bytes       | refused
        no compaction          | cleanup.policy             | ''                  | refused
        """)
    void aRefusedTopicChangesOnlyWhatItMust(String name, String refused, String fixed, String changes) {
        Map<String, String> wanted = config(WANTED);
        TopicFallback fallback = new TopicFallback(
                Set.of(fixed),
                tried -> tried.entrySet().stream()
                        .noneMatch(one -> refused.equals(one.getKey()) || refused.equals(one.toString())));

        assertThat(fallback.nearestTo(wanted)
                        .map(found -> Stream.concat(wanted.keySet().stream(), found.keySet().stream())
                                .distinct()
                                .sorted()
                                .filter(key -> !Objects.equals(wanted.get(key), found.get(key)))
                                .map(key -> key + "=" + found.get(key))
                                .collect(Collectors.joining(" ")))
                        .orElse("refused"))
                .isEqualTo(changes);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        satstream.claims          | cleanup.policy=compact                      | OK
        satstream.claims          | cleanup.policy=compact,delete retention.ms=5 | ERROR
        satstream.claims          | cleanup.policy=delete retention.ms=-1       | WARNING
        satstream.metrics         | cleanup.policy=delete retention.bytes=5     | WARNING
        satstream.steps           | cleanup.policy=compact                      | ERROR
        satstream.steps           | cleanup.policy=delete retention.ms=5        | OK
        satstream.dataset.d.test  | cleanup.policy=delete retention.ms=5        | ERROR
        satstream.dataset.d.test  | cleanup.policy=compact retention.ms=5       | OK
        """)
    void aTopicThatExistsIsJudgedByWhatItWouldLose(String topic, String settings, Finding.Level level) {
        assertThat(TopicCheck.cleanup(Topics.ofName(topic).orElseThrow(), new TopicConfig(config(settings)))
                        .map(Finding::level)
                        .orElse(Finding.Level.OK))
                .isEqualTo(level);
    }
}
