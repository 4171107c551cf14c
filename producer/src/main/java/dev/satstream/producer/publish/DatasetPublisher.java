package dev.satstream.producer.publish;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.kafka.ClaimedWriter;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Dataset;
import dev.satstream.kafka.RecordCodec;
import dev.satstream.kafka.Topics;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.schemas.InstanceRecords;
import dev.satstream.schemas.avro.Imported;
import dev.satstream.schemas.avro.InstanceRecord;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Puts a benchmark's splits into dataset topics. Publishing the same benchmark again only writes what is missing. */
public final class DatasetPublisher {
    private static final int TRANSACTION_BYTES = 8 << 20;

    private DatasetPublisher() {}

    public static Dataset publish(Cluster cluster, Benchmark benchmark, String name) {
        Map<Split, Integer> sizes = new EnumMap<>(Split.class);
        for (Split split : Split.values()) {
            sizes.put(split, benchmark.split(split).size());
        }
        Dataset dataset = new Dataset(name, benchmark.fingerprint(), sizes);
        String key = Dataset.claimKey(name);
        if (Dataset.find(cluster, name).filter(dataset::equals).isPresent()) {
            return dataset;
        }
        // Encoded first, so that a formula that is too large is refused before anything is written.
        List<ProducerRecord<String, byte[]>> records = Stream.of(Split.values())
                .flatMap(split -> records(cluster.codec(), benchmark, name, split))
                .toList();
        cluster.create(Stream.of(Split.values())
                .map(split -> Topics.dataset(name, split))
                .toArray(Topics.Spec[]::new));
        try (ClaimedWriter writer = new ClaimedWriter(
                cluster,
                key,
                dataset.settings(),
                claims -> BadInputException.require(
                        !claims.containsKey(key)
                                || claims.get(key).getSettings().equals(dataset.settings()),
                        "dataset '" + name + "' already holds another benchmark; choose another name"))) {
            while (writer.progress() < records.size()) {
                cluster.stop().check();
                int end = (int) writer.progress();
                for (long bytes = 0; end < records.size() && bytes < TRANSACTION_BYTES; end++) {
                    bytes += records.get(end).value().length;
                }
                writer.commit(records.subList((int) writer.progress(), end), end);
            }
        }
        return dataset;
    }

    private static Stream<ProducerRecord<String, byte[]>> records(
            RecordCodec codec, Benchmark benchmark, String name, Split split) {
        // Folders list one label after the other, which would be a poor order to train in.
        List<Benchmark.Entry> entries = new ArrayList<>(benchmark.split(split));
        new Rng(0).shuffle(entries);
        String topic = Topics.dataset(name, split).name();
        return IntStream.range(0, entries.size()).mapToObj(index -> {
            Benchmark.Entry entry = entries.get(index);
            InstanceRecord record =
                    InstanceRecords.of(entry.instance(), new Imported(name, split.key(), entry.file(), (long) index));
            ProducerRecord<String, byte[]> encoded = codec.record(topic, 0, record.getId(), record);
            BadInputException.require(
                    encoded.value().length <= Topics.MAX_RECORD_BYTES,
                    entry.file() + ": too large for a record, which may have 32 MiB; leave it out of the benchmark");
            return encoded;
        });
    }
}
