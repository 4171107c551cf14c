package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.PointKeys;
import dev.satstream.schemas.avro.PredictionRecord;
import dev.satstream.schemas.avro.StepRecord;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** What must hold of the topic "t" and the run "r" on the dataset "d", whatever was killed. */
final class ExactlyOnce {
    private ExactlyOnce() {}

    static void assertHolds(Broker broker, JsonNode model, int count) {
        assertThat(broker.indices("t"))
                .isEqualTo(LongStream.range(0, count).boxed().toList());
        assertThat(model.path("engine").asText()).isEqualTo("vector");
        assertThat(model.path("instances").asInt()).isEqualTo(count);
        assertThat(model.path("ids_digest").asLong()).isEqualTo(broker.digest("t"));
        Set<String> expected = survivingPoints(broker);
        assertThat(expected).contains(PointKeys.of("r", model.path("step").asLong(), "d", "test"));
        await().untilAsserted(() -> assertThat(standingPoints(broker)).isEqualTo(expected));
        assertThat(broker.raw(Topics.DEAD_LETTERS.name())).isEmpty();
        System.out.println(count + " formulas, " + expected.size() + " points, "
                + broker.raw(Topics.METRICS.name()).stream()
                        .filter(record -> record.value() == null)
                        .count() + " withdrawn");
    }
    /** Works out from the trainer's own records which points should stand, by replaying its resumes in order. */
    private static Set<String> survivingPoints(Broker broker) {
        Map<Long, List<StepRecord>> attempts = broker.read(Topics.STEPS.name(), StepRecord.class).stream()
                .collect(Collectors.groupingBy(StepRecord::getAttempt, TreeMap::new, Collectors.toList()));
        List<PredictionRecord> predictions = broker.read(Topics.PREDICTIONS.name(), PredictionRecord.class);
        Set<String> points = new TreeSet<>();
        attempts.forEach((attempt, steps) -> {
            points.removeIf(key -> PointKeys.step(key) > steps.get(0).getResumedStep());
            steps.stream()
                    .filter(step -> !step.getValues().isEmpty())
                    .forEach(step -> points.add(PointKeys.of("r", step.getStep(), "", PointKeys.STREAM)));
            predictions.stream()
                    .filter(prediction -> prediction.getAttempt() == attempt)
                    .forEach(prediction ->
                            points.add(PointKeys.of("r", prediction.getStep(), "d", prediction.getSplit())));
        });
        return points;
    }

    private static Set<String> standingPoints(Broker broker) {
        Set<String> points = new TreeSet<>();
        for (ConsumerRecord<String, byte[]> record : broker.raw(Topics.METRICS.name())) {
            assertThat(record.value() == null ? points.remove(record.key()) : points.add(record.key()))
                    .as("%s stands once", record.key())
                    .isTrue();
        }
        return points;
    }
}
