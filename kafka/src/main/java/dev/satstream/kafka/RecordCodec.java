package dev.satstream.kafka;

import dev.satstream.core.StopSignal;
import dev.satstream.schemas.registry.RegistryClient;
import dev.satstream.schemas.registry.WireFormat;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** Encodes and decodes record values: with the user's serializer classes if the settings name any, else with ours. Thread-safe. */
public final class RecordCodec {
    private static final int RETRIES = 2;

    private final RegistryClient registry;
    private final WireFormat wire;
    private final CustomSerde custom;
    private final StopSignal stop;

    /** Its calls wait through a registry outage until the signal is given. */
    public RecordCodec(ClientSettings settings, StopSignal stop) {
        registry = settings.registry(stop);
        wire = new WireFormat(registry);
        custom = settings.customSerde();
        this.stop = stop;
    }

    RegistryClient registry() {
        return registry;
    }

    public byte[] encode(String topic, SpecificRecordBase record) {
        Serializer<Object> serializer = custom.serializer;
        return serializer == null ? wire.encode(topic, record) : withRetry(() -> serializer.serialize(topic, record));
    }

    /** A record for a Kafka producer of bytes. */
    public ProducerRecord<String, byte[]> record(
            String topic, @Nullable Integer partition, String key, SpecificRecordBase value) {
        return new ProducerRecord<>(topic, partition, key, encode(topic, value));
    }

    /**
     * Decodes a value. A registry outage is waited out, and never looks like a bad record.
     *
     * @throws BadInputException if the bytes are not a record of this type
     */
    public <T extends SpecificRecordBase> T decode(String topic, byte @Nullable [] value, Class<T> type) {
        Deserializer<Object> deserializer = custom.deserializer;
        if (deserializer == null) {
            return wire.decode(value, type);
        }
        try {
            return WireFormat.decode(
                    value, bytes -> type.cast(withRetry(() -> deserializer.deserialize(topic, bytes))));
        } catch (KafkaException | ClassCastException e) {
            throw WireFormat.undecodable(type, e);
        }
    }

    /** This codec behind Kafka's interfaces, for one record type. */
    public <T extends SpecificRecordBase> Serde<T> serde(Class<T> type) {
        Serializer<T> serializer = (topic, record) -> record == null ? null : encode(topic, record);
        Deserializer<T> deserializer = (topic, value) -> value == null ? null : decode(topic, value, type);
        return Serdes.serdeFrom(serializer, deserializer);
    }

    /**
     * A custom serializer throws the same exception for a registry outage and for a bad record. So wait until the
     * registry answers our own client, and blame the record only if the call still fails.
     */
    private <T> T withRetry(Supplier<T> call) {
        for (int tries = 0; ; tries++) {
            try {
                return call.get();
            } catch (KafkaException e) {
                registry.probe(Instant.MAX);
                if (tries == RETRIES) {
                    throw e;
                }
                stop.sleep(Duration.ofMillis(100));
            }
        }
    }
}
