package dev.satstream.pipeline.experiments;

import dev.satstream.core.BadInputException;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Split;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.evaluator.curves.RunView;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Dataset;
import dev.satstream.model.tensor.Engine;
import dev.satstream.pipeline.Pipeline;
import dev.satstream.producer.DatasetPublisher;
import dev.satstream.producer.ProduceSettings;
import dev.satstream.producer.StreamPublisher;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.schemas.RunState;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.schemas.avro.RunRecord;
import dev.satstream.trainer.checkpoint.RunFolder;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.loop.Trainer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Trains the models of experiments and comparisons through topics and replay. A run's name says all that it depends on, so runs
 * are shared, one that was stopped resumes, and one that has finished is only looked up.
 */
public final class Trials {
    private static final Logger LOG = LoggerFactory.getLogger(Trials.class);
    private static final long FRESH_FROM = 1L << 40;
    private static final int FRESH_COUNT = 200;

    private final Cluster cluster;
    private final Evaluator evaluator;
    private final Engine engine;
    private final Path home;
    private final Function<String, Trainer.Listener> listeners;

    /** The listeners are asked for by the run's name. */
    public Trials(Pipeline pipeline, Engine engine, Path home, Function<String, Trainer.Listener> listeners) {
        cluster = pipeline.cluster();
        evaluator = pipeline.evaluator();
        this.engine = engine;
        this.home = home;
        this.listeners = listeners;
        while (!evaluator.isCaughtUp()) {
            evaluator.check();
            cluster.stop().pause(Duration.ofMillis(50));
        }
    }

    /** The final model's point on the test split of each dataset. The settings are asked for only if it must be trained. */
    List<PointRecord> score(String run, List<String> datasets, Supplier<TrainSettings> settings) {
        long step = evaluator
                .catalog()
                .run(run)
                .map(RunView::status)
                .filter(status -> status.getState().equals(RunState.FINISHED.key()))
                .filter(status -> isRepresentative(status.getInstances(), status.getDeadLetters()))
                .map(RunRecord::getStep)
                .filter(last -> datasets.stream()
                        .allMatch(dataset -> evaluator
                                .catalog()
                                .latest(run, dataset, Split.TEST)
                                .filter(point -> point.getStep() == last && !point.getSampled())
                                .isPresent()))
                .orElseGet(() -> train(settings.get()));
        return datasets.stream()
                .map(dataset -> evaluator.awaitPoint(run, step, dataset, Split.TEST, true))
                .toList();
    }

    /** A model that was denied more than a few of its formulas does not show what they are worth. */
    private static boolean isRepresentative(long formulas, long deadLetters) {
        return formulas > 20 * deadLetters;
    }

    private long train(TrainSettings settings) {
        String run = settings.run();
        LOG.info("training {}", run);
        try (RunFolder folder = new RunFolder(home.resolve("runs").resolve(run))) {
            Trainer.Result result =
                    Trainer.train(new Trainer.Job(cluster, engine, settings, folder, listeners.apply(run)));
            // A model that was stopped halfway is no result.
            cluster.stop().check();
            BadInputException.require(
                    isRepresentative(
                            result.progress().instances(), result.progress().deadLetters()),
                    "run '" + run + "' has no score, since " + result.progress().deadLetters()
                            + " of its formulas went to the dead letters");
            if (result.scoring() != Trainer.Scoring.DONE) {
                throw new ServiceException("run '" + run + "' has no score, since its model's output is not a number");
            }
            return result.progress().step();
        }
    }

    /** Publishes a dataset unless it is there, and returns its name. One that is trained on needs its witnesses. */
    String dataset(String name, Supplier<Benchmark> formulas) {
        if (Dataset.find(cluster, name).isEmpty()) {
            DatasetPublisher.publish(cluster, cluster.stop().await("solve", formulas), name);
        }
        return name;
    }

    /** A dataset of formulas from far along a stream, which show whether a model has learnt the stream's labels at all. */
    String freshFormulas(String name, Supplier<FormulaStream> source) {
        return dataset(Dataset.synthetic(name), () -> {
            FormulaStream stream = source.get();
            return new Benchmark(Map.of(
                    Split.TEST,
                    LongStream.range(FRESH_FROM, FRESH_FROM + FRESH_COUNT)
                            .mapToObj(index -> new Benchmark.Entry(Long.toString(index), stream.get(index)))
                            .toList()));
        });
    }

    /** A topic with at least the first so many formulas of a stream, which are also its weight in a mix. */
    FeedSettings.Source topic(String name, FormulaStream stream, int count) {
        LOG.info("filling {} with {} formulas", name, count);
        StreamPublisher.publish(cluster, stream, ProduceSettings.of(name, count), (next, written) -> {});
        cluster.stop().check();
        return new FeedSettings.Source(name, count);
    }
}
