package dev.satstream.kafka;

import java.time.Duration;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Writes records outside any transaction. After an outage one may be there twice, but none is lost. Thread-safe. */
public final class Sender implements AutoCloseable {
    private final Cluster cluster;
    private final KafkaProducer<String, byte[]> producer;

    public Sender(Cluster cluster) {
        this.cluster = cluster;
        producer = cluster.producer(null);
    }

    /** Returns once the cluster has the record, with its offset. */
    public long send(String topic, String key, SpecificRecordBase value) {
        ProducerRecord<String, byte[]> record = cluster.codec().record(topic, null, key, value);
        return cluster.withRetry(() -> Cluster.get(producer.send(record), cluster.stop()))
                .offset();
    }

    @Override
    public void close() {
        producer.close(Duration.ofSeconds(2));
    }
}
