package dev.satstream.producer;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Split;
import dev.satstream.kafka.ClaimedWriter;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Dataset;
import dev.satstream.kafka.TopicConfig;
import dev.satstream.kafka.Topics;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.schemas.avro.Imported;
import dev.satstream.schemas.avro.InstanceRecord;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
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
        DatasetRecords formulas =
                cluster.stop().await("cores", () -> new DatasetRecords(benchmark, name, cores, cluster.stop()));
        cluster.create(Stream.of(Split.values())
                .map(split -> Topics.dataset(name, split))
                .toArray(Topics.Spec[]::new));
        // Encoded first, so that a formula that is too large is refused before anything is written.
        List<ProducerRecord<String, byte[]>> records = Stream.of(Split.values())
                .flatMap(split -> encoded(cluster, Topics.dataset(name, split).name(), formulas.of(split)))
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

    private static Stream<ProducerRecord<String, byte[]>> encoded(
            Cluster cluster, String topic, Stream<InstanceRecord> records) {
        int limit = TopicConfig.of(cluster, topic).maxRecordBytes();
        return records.map(record -> {
            ProducerRecord<String, byte[]> encoded = cluster.codec().record(topic, 0, record.getId(), record);
            BadInputException.require(
                    encoded.value().length <= limit,
                    ((Imported) record.getProvenance()).getFile() + ": too large for a record, which may have " + limit
                            + " bytes; leave it out of the benchmark");
            return encoded;
        });
    }
}
