package dev.satstream.producer;

import dev.satstream.core.Label;
import dev.satstream.kafka.RecordCodec;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.schemas.avro.InstanceRecord;
import dev.satstream.schemas.avro.SampleRecord;
import dev.satstream.schemas.avro.SampledFormula;
import dev.satstream.schemas.avro.WitnessProof;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Now and then picks a few of the formulas being written, from which the evaluator measures the stream. */
final class StreamSampler {
    private static final Duration EVERY = Duration.ofSeconds(2);
    private static final int MAX_FORMULAS = 32;
    private static final int MAX_LITERALS = 200_000;

    private final FormulaStream stream;
    private final ProduceSettings settings;
    private final Map<String, Double> widths = new TreeMap<>();
    private final Map<String, Double> slack = new TreeMap<>();
    private long since = System.nanoTime();
    private long written;

    StreamSampler(FormulaStream stream, ProduceSettings settings) {
        this.stream = stream;
        this.settings = settings;
        for (Label label : Label.values()) {
            stream.expectedClauses(label).forEach((kind, count) -> {
                widths.merge(Integer.toString(kind.width()), count, Double::sum);
                if (label == Label.SAT) {
                    slack.merge(Integer.toString(kind.slack()), count, Double::sum);
                }
            });
        }
        for (Map<String, Double> counts : List.of(widths, slack)) {
            double total =
                    counts.values().stream().mapToDouble(Double::doubleValue).sum();
            counts.replaceAll((bin, count) -> count / total);
        }
    }

    /** Counts a chunk of records. When a sample is due, it is read back from their very bytes. */
    Optional<SampleRecord> sample(RecordCodec codec, List<ProducerRecord<String, byte[]>> chunk, boolean last) {
        written += chunk.size();
        long elapsed = System.nanoTime() - since;
        if (elapsed < EVERY.toNanos() && !last) {
            return Optional.empty();
        }
        List<SampledFormula> formulas = chunk.stream()
                .limit(Math.min(MAX_FORMULAS, MAX_LITERALS / Math.max(1, stream.largestSize())))
                .map(record -> codec.decode(settings.topic(), record.value(), InstanceRecord.class))
                .map(record -> new SampledFormula(
                        record.getVariables(),
                        record.getClauses(),
                        record.getCertificate() instanceof WitnessProof witness ? witness.getAssignment() : null))
                .toList();
        double rate = 1e9 * written / (double) elapsed;
        since += elapsed;
        written = 0;
        return Optional.of(SampleRecord.newBuilder()
                .setTopic(settings.topic())
                .setShard(settings.shard().number())
                .setRate(rate)
                .setFormulas(formulas)
                .setTargetWidths(widths)
                .setTargetSlack(slack)
                .build());
    }
}
