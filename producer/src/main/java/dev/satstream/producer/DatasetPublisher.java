package dev.satstream.producer;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.core.UnsatCore;
import dev.satstream.kafka.ClaimedWriter;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Dataset;
import dev.satstream.kafka.TopicConfig;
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

    private DatasetPublisher() {}

    /** Without cores. */
    public static Dataset publish(Cluster cluster, Benchmark benchmark, String name) {
        return publish(cluster, benchmark, name, DatasetCores.NONE);
    }

    public static Dataset publish(Cluster cluster, Benchmark benchmark, String name, DatasetCores cores) {
        Map<Split, Integer> sizes = new EnumMap<>(Split.class);
        for (Split split : Split.values()) {
            sizes.put(split, benchmark.split(split).size());
        }
        Dataset dataset = new Dataset(name, benchmark.fingerprint(), sizes);
        String key = Dataset.claimKey(name);
        if (Dataset.find(cluster, name).filter(dataset::equals).isPresent()) {
            return dataset;
        }
        Map<Split, List<Benchmark.Entry>> shuffled = shuffled(benchmark);
        Map<Formula, UnsatCore> found = cluster.stop().await("cores", () -> cores.find(shuffled, cluster.stop()));
        cluster.create(Stream.of(Split.values())
                .map(split -> Topics.dataset(name, split))
                .toArray(Topics.Spec[]::new));
        // Encoded first, so that a formula that is too large is refused before anything is written.
        List<ProducerRecord<String, byte[]>> records = shuffled.entrySet().stream()
                .flatMap(split -> records(cluster, name, split.getKey(), split.getValue(), found))
                .toList();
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
                int start = (int) writer.progress();
                // In parts, so that a stop need not wait for all of it.
                int end = start;
                for (long bytes = 0; end < records.size() && bytes < writer.transactionBytes(); end++) {
                    bytes += records.get(end).value().length;
                }
                writer.commit(records.subList(start, end), written -> (long) start + written);
            }
        }
        return dataset;
    }

    /** Folders list one label after the other, which would be a poor order to train in. */
    private static Map<Split, List<Benchmark.Entry>> shuffled(Benchmark benchmark) {
        Map<Split, List<Benchmark.Entry>> splits = new EnumMap<>(Split.class);
        for (Split split : Split.values()) {
            List<Benchmark.Entry> entries = new ArrayList<>(benchmark.split(split));
            new Rng(0).shuffle(entries);
            splits.put(split, entries);
        }
        return splits;
    }

    private static Stream<ProducerRecord<String, byte[]>> records(
            Cluster cluster, String name, Split split, List<Benchmark.Entry> entries, Map<Formula, UnsatCore> cores) {
        String topic = Topics.dataset(name, split).name();
        int limit = TopicConfig.of(cluster, topic).maxRecordBytes();
        return IntStream.range(0, entries.size()).mapToObj(index -> {
            Benchmark.Entry entry = entries.get(index);
            InstanceRecord record =
                    InstanceRecords.of(entry.instance(), new Imported(name, split.key(), entry.file(), (long) index));
            InstanceRecords.withCore(record, cores.get(entry.instance().formula()));
            ProducerRecord<String, byte[]> encoded = cluster.codec().record(topic, 0, record.getId(), record);
            BadInputException.require(
                    encoded.value().length <= limit,
                    entry.file() + ": too large for a record, which may have " + limit
                            + " bytes; leave it out of the benchmark");
            return encoded;
        });
    }
}
