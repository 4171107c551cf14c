package dev.satstream.pipeline;

import dev.satstream.core.Background;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Setting;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.FolderLock;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.kafka.ClientSettings;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Dataset;
import dev.satstream.local.LocalCluster;
import dev.satstream.producer.ProduceSettings;
import dev.satstream.producer.StreamPublisher;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.loop.Trainer;
import dev.satstream.trainer.serve.AnswerService;
import dev.satstream.trainer.serve.ServeSettings;
import dev.satstream.web.ListenAddress;
import dev.satstream.web.Monitor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A cluster, an evaluator and whichever other services are started, in one process. They still meet only in topics. */
public final class Pipeline implements AutoCloseable {
    // What one thread generates, at about 15 MB a second whatever the size of the formulas.
    private static final long THREAD_BYTES_PER_MINUTE = 900L << 20;
    private static final int THREADS_PER_PARTITION = 4;

    private final Deque<Runnable> closers = new ArrayDeque<>();
    private final Cluster cluster;
    private final Monitor monitor;
    private final Evaluator evaluator;
    private final StopSignal producerStop = new StopSignal();
    // It never completes while no producer has been started.
    private CompletableFuture<?> producer = new CompletableFuture<Void>();

    /** On the cluster that is named, or else on the home's own. The component is its name in the metrics. */
    public Pipeline(
            String component, @Nullable ClientSettings named, Path home, ListenAddress listen, StopSignal stop) {
        monitor = new Monitor(component, stop);
        try {
            if (named == null) {
                requireFree(home);
                if (LocalCluster.runningIn(home).isEmpty()) {
                    closers.push(lock(home)::close);
                }
            }
            Connection connection = Connection.to(named, home, stop);
            closers.push(connection::close);
            cluster = connection.cluster();
            evaluator = new Evaluator(cluster, home, listen, monitor);
        } catch (RuntimeException e) {
            closers.forEach(Runnable::run);
            throw e;
        }
        closers.push(evaluator::close);
    }

    /** Refuses a home that another pipeline is using, before any slow preparation. */
    public static void requireFree(Path home) {
        if (Files.exists(home)) {
            lock(home).close();
        }
    }

    /** A pipeline takes its cluster with it when it ends, so a second one may not rely on that. A cluster that runs by itself serves many. */
    private static FolderLock lock(Path home) {
        BadSettingException.require(
                !Files.isRegularFile(home), "the home " + home + " is a file; name a folder", Setting.HOME);
        return FolderLock.tryAcquire(home.resolve("pipeline"))
                .orElseThrow(() -> new BadSettingException(
                        "the home " + home
                                + " is in use by another satstream process; stop it, choose another folder, or first start 'satstream cluster' there, which many can share",
                        Setting.HOME));
    }

    public Cluster cluster() {
        return cluster;
    }

    public Evaluator evaluator() {
        return evaluator;
    }

    /** Starts an endless producer, and waits until the topic has accepted its settings. */
    public void produce(FormulaStream stream, ProduceSettings settings) {
        CompletableFuture<Void> admitted = new CompletableFuture<>();
        producer = Background.supply(
                "producer",
                () -> StreamPublisher.publish(
                        cluster.stoppedBy(producerStop), stream, settings, (next, written) -> admitted.complete(null)));
        closers.push(this::stopProducer);
        cluster.stop().await("start", () -> Background.join(CompletableFuture.anyOf(admitted, producer)));
    }

    private void stopProducer() {
        if (!producerStop.requested()) {
            producerStop.request();
            Background.awaitQuietly(producer, Duration.ofSeconds(15));
        }
    }

    /** Throws if the producer or the evaluator has failed. */
    public void check() {
        Background.check(producer);
        evaluator.check();
    }

    /** Produces the stream, trains on it and serves the model. If another service fails, the trainer stops in good order first. */
    public Trainer.Result train(FormulaStream stream, Trainer.Job job) {
        TrainSettings settings = job.settings();
        closers.push(new AnswerService(cluster, job.engine(), ServeSettings.of(settings.run()), monitor)::close);
        produce(stream, producerFor(job));
        Trainer.Result result = Trainer.train(job.with(job.listener().andAfterEachStep(() -> {
            if (producer.isDone() || evaluator.hasFailed()) {
                cluster.stop().request();
            }
        })));
        Background.check(producer);
        stopProducer();
        return result;
    }

    /**
     * The producer gets the cores that the steps leave, and uses them only as far as the trainer keeps up. On a CPU one partition with the
     * usual retention is enough. A GPU may take all that those cores make, so its topic is sized for a minute of that, if the disk has room.
     */
    private static ProduceSettings producerFor(Trainer.Job job) {
        ProduceSettings following = ProduceSettings.following(
                job.settings().feed().topic(), job.settings().run(), null);
        int threads = Math.max(
                1, Runtime.getRuntime().availableProcessors() - job.engine().parallelism());
        if (!job.engine().isGpu()) {
            return following.sized(threads, 1, ProduceSettings.RETENTION_BYTES);
        }
        int partitions = Math.max(1, threads / THREADS_PER_PARTITION);
        long bytes = Math.min(
                threads * THREAD_BYTES_PER_MINUTE, job.folder().path().toFile().getUsableSpace() / 4);
        return following.sized(threads, partitions, Math.max(ProduceSettings.RETENTION_BYTES, bytes / partitions));
    }

    /** The evaluator's scores of the final model, on each test split that there is; none if a stop has cut the scoring short. */
    public List<PointRecord> lastPoints(TrainSettings settings, Trainer.Result result) {
        if (result.scoring() == Trainer.Scoring.NOT_A_NUMBER) {
            throw new ServiceException(
                    "run '" + settings.run()
                            + "' has no score, since its model's output is not a number (NaN); train again with a lower learning rate",
                    Setting.LEARNING_RATE);
        }
        if (result.scoring() == Trainer.Scoring.SKIPPED) {
            return List.of();
        }
        boolean whole = result.scoring() == Trainer.Scoring.DONE;
        try {
            return settings.datasets().stream()
                    .filter(dataset -> Dataset.find(cluster, dataset)
                            .filter(found -> found.size(Split.TEST) > 0)
                            .isPresent())
                    .map(dataset -> evaluator.awaitPoint(
                            settings.run(), result.progress().step(), dataset, Split.TEST, whole))
                    .toList();
        } catch (CancellationException secondStop) {
            return List.of();
        }
    }

    @Override
    public void close() {
        closers.forEach(Runnable::run);
    }
}
