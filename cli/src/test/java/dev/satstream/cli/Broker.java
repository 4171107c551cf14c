package dev.satstream.cli;

import static dev.satstream.cli.Waits.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.kafka.ClientSettings;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.TopicReader;
import dev.satstream.local.LocalCluster;
import dev.satstream.model.file.ModelFile;
import dev.satstream.schemas.avro.Generated;
import dev.satstream.schemas.avro.InstanceRecord;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.web.ListenAddress;
import dev.satstream.web.Monitor;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** A connection for tests, with ways to look at what the commands have written. */
record Broker(String bootstrapServers, String registryUrl, Cluster cluster) implements AutoCloseable {
    private static Broker shared;

    static Broker connect(String bootstrapServers, String registryUrl) {
        return new Broker(
                bootstrapServers,
                registryUrl,
                Cluster.connect(ClientSettings.of(bootstrapServers, registryUrl), new StopSignal()));
    }

    /** One cluster for the tests that do it no harm, with the sample benchmark published as "sample". */
    static synchronized Broker shared() {
        if (shared == null) {
            shared = Boolean.getBoolean("satstream.containers") ? Containers.start() : embedded();
            shared.run("publish --dataset sample", Samples.BENCHMARK).ok();
        }
        return shared;
    }

    private static Broker embedded() {
        LocalCluster local = new LocalCluster(Samples.ROOT.resolve("home"), 0, 0);
        return connect(local.bootstrapServers(), local.registryUrl());
    }

    Evaluator evaluator(Path home, int port) {
        return new Evaluator(cluster, home, ListenAddress.local(port), new Monitor("evaluator", cluster.stop()));
    }

    static PointRecord awaitPoint(Evaluator evaluator, String run, String dataset, long instances) {
        return await().until(
                        () -> evaluator
                                .catalog()
                                .latest(run, dataset, Split.TEST)
                                .filter(point -> point.getInstances() == instances),
                        Optional::isPresent)
                .orElseThrow();
    }

    String options() {
        return "--bootstrap-servers " + bootstrapServers + " --schema-registry " + registryUrl;
    }

    Outcome run(Object... words) {
        return Outcome.of(List.of(words), options());
    }

    Child start(Object... words) {
        return Child.satstream(List.of(words), options());
    }

    Job job(Object... words) {
        return new Job(List.of(words), options());
    }

    Outcome produce(String topic, String options) {
        return run("produce --profile", Samples.PROFILE, "--topic", topic, options);
    }

    List<ConsumerRecord<String, byte[]>> raw(String topic) {
        List<ConsumerRecord<String, byte[]>> records = new ArrayList<>();
        TopicReader.readAll(cluster, topic, records::add);
        return records;
    }

    <T extends SpecificRecordBase> List<T> read(String topic, Class<T> type) {
        return raw(topic).stream()
                .filter(record -> record.value() != null)
                .map(record -> cluster.codec().decode(record.topic(), record.value(), type))
                .toList();
    }

    List<Long> indices(String topic) {
        return read(topic, InstanceRecord.class).stream()
                .map(record -> ((Generated) record.getProvenance()).getIndex())
                .sorted()
                .toList();
    }

    /** Equal to a model's digest if it has trained on each of the topic's records once. */
    long digest(String topic) {
        return raw(topic).stream()
                .mapToLong(record -> Progress.digestOf(record.key()))
                .sum();
    }

    static JsonNode provenance(JsonNode result) {
        return ModelFile.read(Path.of(result.path("model").asText())).provenance();
    }

    @Override
    public void close() {
        cluster.close();
    }
}
