package dev.satstream.bench;

import dev.satstream.core.Instance;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.TopicReader;
import dev.satstream.kafka.Topics;
import dev.satstream.local.LocalCluster;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.Model;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.optimizer.Adam;
import dev.satstream.model.optimizer.OptimizerSettings;
import dev.satstream.model.tensor.Engine;
import dev.satstream.pipeline.EngineChoice;
import dev.satstream.pipeline.experiments.GeneratorSpeed;
import dev.satstream.producer.DatasetPublisher;
import dev.satstream.producer.ProduceSettings;
import dev.satstream.producer.StreamPublisher;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.UnsatMethod;
import dev.satstream.producer.profile.Profile;
import dev.satstream.trainer.checkpoint.RunFolder;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.feed.Replay;
import dev.satstream.trainer.loop.Budget;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.loop.Trainer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** What Kafka costs: producing beside its bare parts, and training from a topic beside training from memory. */
final class KafkaReport {
    private static final int ROUNDS = 3;
    private static final int TRAINED = 32_000;
    private static final int BATCH = 16;
    private static final Profile EASY =
            GeneratorSpeed.threeSat(IntStream.rangeClosed(10, 40).toArray());

    private KafkaReport() {}

    static void run(Path scratch) {
        try (LocalCluster local = new LocalCluster(scratch, 0, 0);
                Cluster cluster = Cluster.connect(local.settings(), new StopSignal())) {
            produce(cluster, UnsatMethod.REFUTATION, 60_000);
            produce(cluster, UnsatMethod.CUBE, 250_000);
            train(cluster, scratch);
        }
    }

    private static void produce(Cluster cluster, UnsatMethod unsat, int count) {
        FormulaStream stream = FormulaStream.of(EASY, GeneratorSettings.DEFAULT.withUnsat(unsat), 0);
        double[][] rates = new double[3][ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            String topic = unsat + "-" + round;
            rates[0][round] =
                    count / Bench.seconds(() -> LongStream.range(0, count).forEach(stream::get));
            rates[1][round] = count
                    / Bench.seconds(() -> StreamPublisher.publish(
                            cluster, stream, ProduceSettings.of(topic, count), (next, written) -> {}));
            rates[2][round] = bareProducer(cluster, topic, count);
            cluster.call(
                    admin -> admin.deleteTopics(List.of(topic, topic + "-bare")).all());
        }
        double[] median = Stream.of(rates)
                .mapToDouble(row -> Bench.median(Arrays.stream(row)))
                .toArray();
        System.out.printf(
                Locale.ROOT,
                "%s, formulas a second: generator %,.0f, bare KafkaProducer %,.0f, produce %,.0f (%.0f%% of the slower)%n",
                unsat,
                median[0],
                median[2],
                median[1],
                100 * median[1] / Math.min(median[0], median[2]));
    }

    /** Sends copies of real records with the same batching, but with no transactions and no encoding. */
    @SuppressWarnings("FutureReturnValueIgnored") // Keeping them would slow the baseline down.
    private static double bareProducer(Cluster cluster, String source, int count) {
        List<byte[]> values = new ArrayList<>();
        try (TopicReader reader = new TopicReader(cluster)) {
            reader.read(
                    source,
                    TopicReader.present(cluster, source).get(0),
                    record -> values.add(record.value()) && values.size() < 1000);
        }
        cluster.create(Topics.instances(source + "-bare", ProduceSettings.PARTITIONS, -1));
        try (KafkaProducer<byte[], byte[]> producer = new KafkaProducer<>(
                cluster.settings().kafka(Map.of("batch.size", 256 << 10, "linger.ms", 20), Map.of()),
                new ByteArraySerializer(),
                new ByteArraySerializer())) {
            return count
                    / Bench.seconds(() -> {
                        IntStream.range(0, count)
                                .forEach(i -> producer.send(
                                        new ProducerRecord<>(source + "-bare", values.get(i % values.size()))));
                        producer.flush();
                    });
        }
    }

    private static void train(Cluster cluster, Path scratch) {
        FormulaStream stream = FormulaStream.of(EASY, GeneratorSettings.DEFAULT, 0);
        StreamPublisher.publish(cluster, stream, ProduceSettings.of("train", TRAINED), (next, written) -> {});
        DatasetPublisher.publish(
                cluster,
                new Benchmark(Map.of(Split.VALID, List.of(new Benchmark.Entry("one", stream.get(TRAINED))))),
                "one");
        List<Instance> instances =
                LongStream.range(0, TRAINED).mapToObj(stream::get).toList();
        Engine engine = EngineChoice.AUTO.load("cpu", Runtime.getRuntime().availableProcessors());
        ModelSettings settings = Architecture.LPGNN_RECURRENT.defaults();
        double[][] rates = new double[3][ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            rates[0][round] = TRAINED / Bench.seconds(() -> fromMemory(engine, settings, instances));
            rates[1][round] = fromKafka(cluster, engine, settings, scratch.resolve("live" + round), null);
            rates[2][round] = fromKafka(
                    cluster,
                    engine,
                    settings,
                    scratch.resolve("replay" + round),
                    new Replay(1, Replay.WINDOW, Replay.Bound.OPEN, Replay.Bound.OPEN, 0));
        }
        double[] median = Stream.of(rates)
                .mapToDouble(row -> Bench.median(Arrays.stream(row)))
                .toArray();
        System.out.printf(
                Locale.ROOT,
                "training, formulas a second: memory %.0f, live %.0f (%.0f%%), replay %.0f (%.0f%%)%n",
                median[0],
                median[1],
                100 * median[1] / median[0],
                median[2],
                100 * median[2] / median[0]);
    }

    private static void fromMemory(Engine engine, ModelSettings settings, List<Instance> instances) {
        Model model = new Model(settings, 0);
        Adam adam = new Adam(model.weights().length);
        for (int step = 0; step < instances.size() / BATCH; step++) {
            OptimizerSettings.defaults(settings)
                    .update(
                            adam,
                            model,
                            model.gradient(engine, instances.subList(step * BATCH, (step + 1) * BATCH), step),
                            1e-3,
                            step + 1);
        }
    }

    /** The whole loop: reading, checking certificates, reporting, and a checkpoint every five seconds. */
    private static double fromKafka(
            Cluster cluster, Engine engine, ModelSettings model, Path path, @Nullable Replay replay) {
        TrainSettings settings = new TrainSettings(
                "" + path.getFileName(),
                List.of("one"),
                model,
                null,
                FeedSettings.of(List.of(new FeedSettings.Source("train", 1)), replay),
                0,
                OptimizerSettings.defaults(model),
                new Budget(null, (long) TRAINED),
                new TrainSettings.Intervals(Duration.ofSeconds(5), null, Duration.ofMinutes(1)));
        try (RunFolder folder = new RunFolder(path)) {
            return TRAINED
                    / Trainer.train(new Trainer.Job(
                                    cluster,
                                    engine,
                                    settings,
                                    folder,
                                    Trainer.Listener.ofSteps((progress, share) -> {})))
                            .progress()
                            .seconds();
        }
    }
}
