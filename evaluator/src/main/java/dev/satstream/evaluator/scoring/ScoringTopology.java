package dev.satstream.evaluator.scoring;

import dev.satstream.core.BadInputException;
import dev.satstream.kafka.RecordCodec;
import dev.satstream.kafka.Topics;
import dev.satstream.schemas.DeadLetters;
import dev.satstream.schemas.avro.DeadLetterRecord;
import dev.satstream.schemas.avro.RunStateRecord;
import dev.satstream.schemas.avro.StreamRecord;
import java.util.Map;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.processor.WallclockTimestampExtractor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/** The topology, apart from any cluster. Values enter as bytes, so that one that does not decode can go to the dead letters. */
final class ScoringTopology {
    static final String RUNS = "runs";
    static final String EMITTED = "emitted";
    static final String POINTS = "points";
    static final String STREAMS = "streams";

    private static final String DEAD_LETTERS = "dead-letters";
    // A sink of its own, since a shared one would join the samples to the tasks of the other two topics.
    private static final String BAD_SAMPLES = "bad-samples";
    private static final String SCORE = "score";
    private static final String MEASURE = "measure";
    /** For each store, the topic whose partitions its changelog has. */
    static final Map<String, Topics.Spec> STORE_INPUTS =
            Map.of(RUNS, Topics.STEPS, EMITTED, Topics.STEPS, STREAMS, Topics.SAMPLES);

    private ScoringTopology() {}

    static Topology build(RecordCodec codec, HeldOutSplit.Source splits) {
        Topology topology = new Topology();
        // Two sources, so that both topics are known to need the same partitions. Record time plays no part.
        source(topology, "steps", Topics.STEPS, new WallclockTimestampExtractor());
        source(topology, "predictions", Topics.PREDICTIONS, new WallclockTimestampExtractor());
        topology.addProcessor(SCORE, () -> new ScoringProcessor(codec, splits), "steps", "predictions");
        topology.addStateStore(store(RUNS, codec.serde(RunStateRecord.class)).withCachingEnabled(), SCORE);
        topology.addStateStore(store(EMITTED, Serdes.Long()), SCORE);
        sink(topology, POINTS, Topics.METRICS, SCORE);

        // The time of a sample is when it was written, which tells a silent producer from a busy one.
        source(topology, "samples", Topics.SAMPLES, null);
        topology.addProcessor(MEASURE, () -> new StreamProcessor(codec), "samples");
        topology.addStateStore(store(STREAMS, codec.serde(StreamRecord.class)), MEASURE);
        sink(topology, STREAMS, Topics.STREAMS, MEASURE);

        sink(topology, DEAD_LETTERS, Topics.DEAD_LETTERS, SCORE);
        sink(topology, BAD_SAMPLES, Topics.DEAD_LETTERS, MEASURE);
        return topology;
    }

    private static void source(Topology topology, String name, Topics.Spec topic, @Nullable TimestampExtractor time) {
        topology.addSource(
                (AutoOffsetReset) null,
                name,
                time,
                new StringDeserializer(),
                new ByteArrayDeserializer(),
                topic.name());
    }

    /** In memory, since the state is small; its changelog is what outlives a crash. */
    private static StoreBuilder<?> store(String name, Serde<?> values) {
        return Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(name), Serdes.String(), values)
                .withLoggingEnabled(Map.of());
    }

    private static void sink(Topology topology, String name, Topics.Spec topic, String parent) {
        topology.addSink(name, topic.name(), new StringSerializer(), new ByteArraySerializer(), parent);
    }

    /** Does the work for a record. If the record is at fault, it goes to the dead letters. */
    static void withDeadLetters(
            RecordCodec codec, ProcessorContext<String, byte[]> context, Record<String, byte[]> record, Runnable work) {
        try {
            work.run();
        } catch (BadInputException e) {
            RecordMetadata place = context.recordMetadata().orElseThrow();
            DeadLetterRecord letter =
                    DeadLetters.of("evaluator", place.topic(), place.partition(), place.offset(), record.value(), e);
            context.forward(
                    new Record<>(
                            DeadLetters.key(letter),
                            codec.encode(Topics.DEAD_LETTERS.name(), letter),
                            context.currentSystemTimeMs()),
                    place.topic().equals(Topics.SAMPLES.name()) ? BAD_SAMPLES : DEAD_LETTERS);
        }
    }
}
