package dev.satstream.evaluator.scoring;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.LinearEncoding;
import dev.satstream.kafka.RecordCodec;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.avro.SampleRecord;
import dev.satstream.schemas.avro.SampledFormula;
import dev.satstream.schemas.avro.ShardRate;
import dev.satstream.schemas.avro.StreamRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;

/** Turns producers' samples into each stream's distributions of width and slack. */
final class StreamProcessor implements Processor<String, byte[], String, byte[]> {
    // A sample counts half as much after some 35 further ones, so that the figures follow a stream that changes.
    private static final double KEPT = 0.98;
    private static final Duration FORGET_SHARD = Duration.ofHours(1);

    private final RecordCodec codec;
    private ProcessorContext<String, byte[]> context;
    private KeyValueStore<String, StreamRecord> streams;

    StreamProcessor(RecordCodec codec) {
        this.codec = codec;
    }

    @Override
    public void init(ProcessorContext<String, byte[]> context) {
        this.context = context;
        streams = context.getStateStore(ScoringTopology.STREAMS);
    }

    @Override
    public void process(Record<String, byte[]> record) {
        ScoringTopology.withDeadLetters(codec, context, record, () -> {
            StreamRecord stream =
                    add(codec.decode(Topics.SAMPLES.name(), record.value(), SampleRecord.class), record.timestamp());
            streams.put(stream.getTopic(), stream);
            context.forward(
                    record.withKey(stream.getTopic()).withValue(codec.encode(Topics.STREAMS.name(), stream)),
                    ScoringTopology.STREAMS);
        });
    }

    private StreamRecord add(SampleRecord sample, long time) {
        StreamRecord before = streams.get(Topics.check(sample.getTopic()));
        Map<String, Double> widths = decayed(before == null ? Map.of() : before.getWidths());
        Map<String, Double> slack = decayed(before == null ? Map.of() : before.getSlack());
        for (SampledFormula sampled : sample.getFormulas()) {
            Formula formula = Formula.of(
                    sampled.getVariables(),
                    sampled.getClauses().stream().mapToInt(Integer::intValue).toArray());
            count(IntStream.range(0, formula.clauses()).map(formula::width), widths);
            if (sampled.getWitness() != null) {
                BadInputException.require(
                        sampled.getWitness().size() == formula.variables(), "a witness does not fit its formula");
                count(
                        IntStream.of(
                                new LinearEncoding(formula).slack(InstanceRecords.assignment(sampled.getWitness()))),
                        slack);
            }
        }
        List<ShardRate> shards = new ArrayList<>(before == null ? List.of() : before.getShards());
        shards.removeIf(
                shard -> shard.getShard() == sample.getShard() || time - shard.getTime() > FORGET_SHARD.toMillis());
        shards.add(new ShardRate(sample.getShard(), time, sample.getRate()));
        return StreamRecord.newBuilder()
                .setTopic(sample.getTopic())
                .setShards(shards)
                .setWidths(widths)
                .setSlack(slack)
                .setTargetWidths(sample.getTargetWidths())
                .setTargetSlack(sample.getTargetSlack())
                .build();
    }

    private static Map<String, Double> decayed(Map<String, Double> counts) {
        Map<String, Double> decayed = new TreeMap<>(counts);
        decayed.replaceAll((bin, count) -> KEPT * count);
        decayed.values().removeIf(count -> count < 1e-3);
        return decayed;
    }

    private static void count(IntStream values, Map<String, Double> counts) {
        values.boxed()
                .collect(Collectors.groupingBy(value -> value, Collectors.counting()))
                .forEach((value, count) -> counts.merge(value.toString(), count.doubleValue(), Double::sum));
    }
}
