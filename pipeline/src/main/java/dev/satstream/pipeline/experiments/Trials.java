package dev.satstream.pipeline.experiments;

import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.ServiceException;
import dev.satstream.core.Split;
import dev.satstream.evaluator.Evaluator;
import dev.satstream.evaluator.curves.RunView;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Dataset;
import dev.satstream.kafka.Topics;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.optimizer.Preset;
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
import dev.satstream.trainer.feed.Replay;
import dev.satstream.trainer.loop.Budget;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.loop.Trainer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Trains the experiments' models through topics and replay. A trial's name says all that it depends on, so experiments
 * share trials, one that was stopped resumes, and one that has finished is only looked up.
 */
public final class Trials {
    private static final Logger LOG = LoggerFactory.getLogger(Trials.class);
    // Only the final model is reported, and a replay's schedule needs no evaluations along the way.
    private static final TrainSettings.Intervals INTERVALS =
            new TrainSettings.Intervals(Duration.ofSeconds(30), Duration.ofDays(365), Duration.ofMinutes(1));

    private static final long FRESH_FROM = 1L << 40;
    private static final int FRESH_COUNT = 200;
    private static final int WHOLE = Integer.MAX_VALUE;

    private final Cluster cluster;
    private final Evaluator evaluator;
    private final Engine engine;
    private final Function<String, Trainer.Listener> listeners;
    private final Map<List<?>, Published> published = new HashMap<>();

    /**
     * A model, and how many formulas of which kind it is trained on.
     *
     * @param real how many of the train split's formulas there are to profile and to train on
     */
    record Trial(Architecture architecture, Family family, TrainingData data, int volume, int real) {
        Trial(Architecture architecture, Family family, TrainingData data, int volume) {
            this(architecture, family, data, volume, WHOLE);
        }
    }

    private record Published(String name, Benchmark benchmark) {}

    /** The listeners are asked for by the run's name. */
    public Trials(Pipeline pipeline, Engine engine, Function<String, Trainer.Listener> listeners) {
        cluster = pipeline.cluster();
        evaluator = pipeline.evaluator();
        this.engine = engine;
        this.listeners = listeners;
        while (!evaluator.isCaughtUp()) {
            evaluator.check();
            cluster.stop().pause(Duration.ofMillis(50));
        }
    }

    /** The final model's point on the test split of each family and then, after synthetic data alone, on fresh formulas of that kind. */
    List<PointRecord> score(ExperimentContext context, Trial trial, List<Family> families) {
        String own = dataset(context, trial.family(), trial.real()).name();
        List<String> wanted = Stream.concat(
                        families.stream()
                                .map(family -> family == trial.family()
                                        ? own
                                        : dataset(context, family, WHOLE).name()),
                        trial.data().isSynthetic() ? Stream.of(freshFormulas(context, trial)) : Stream.empty())
                .toList();
        String run = String.join(
                ".",
                own,
                "" + trial.architecture(),
                trial.data() + "-" + trial.volume(),
                context.scale().key(),
                "seed" + context.seed());
        long step = evaluator
                .catalog()
                .run(run)
                .map(RunView::status)
                .filter(status -> status.getState().equals(RunState.FINISHED.key()))
                .map(RunRecord::getStep)
                .filter(last -> wanted.stream()
                        .allMatch(dataset -> evaluator
                                .catalog()
                                .latest(run, dataset, Split.TEST)
                                .filter(point -> point.getStep() == last && !point.getSampled())
                                .isPresent()))
                .orElseGet(() -> train(
                        context,
                        trial,
                        run,
                        Stream.concat(Stream.of(own), wanted.stream()).toList()));
        return wanted.stream()
                .map(dataset -> evaluator.awaitPoint(run, step, dataset, Split.TEST, true))
                .toList();
    }

    private long train(ExperimentContext context, Trial trial, String run, List<String> datasets) {
        Scale scale = context.scale();
        Published own = dataset(context, trial.family(), trial.real());
        int real = own.benchmark().training().size();
        int seen = scale.seen(trial.architecture());
        // Both parts of a mix are gone through as often as either would be alone.
        FeedSettings.Source trainSplit =
                new FeedSettings.Source(Topics.dataset(own.name(), Split.TRAIN).name(), scale.full() ? real : seen);
        List<FeedSettings.Source> sources = switch (trial.data()) {
            case REAL, REAL_LONGER -> List.of(trainSplit);
            case MIXED -> List.of(synthetic(context, trial, TrainingData.TARGET_AWARE), trainSplit);
            case BOTH ->
                List.of(
                        synthetic(context, trial, TrainingData.STREAM),
                        new FeedSettings.Source(trainSplit.topic(), trial.volume()));
            default -> List.of(synthetic(context, trial, trial.data()));
        };
        int total = trial.data() == TrainingData.REAL_LONGER || trial.data() == TrainingData.MIXED ? 2 * seen : seen;
        int first = trial.volume() == 0 ? real : trial.volume();
        Replay replay = Replay.stratified(scale.full() ? Preset.EPOCHS : (total + first - 1) / first, first);
        TrainSettings settings = new TrainSettings(
                run,
                datasets,
                scale.model(trial.architecture()),
                null,
                new FeedSettings(sources, Preset.BATCH_EDGES, FeedSettings.MAX_EDGES, false, replay),
                context.seed(),
                scale.optimizer(trial.architecture(), trial.family()),
                new Budget(null, scale.full() ? null : Long.valueOf(total)),
                INTERVALS);
        LOG.info("training {}", run);
        try (RunFolder folder = new RunFolder(context.home().resolve("runs").resolve(run))) {
            Trainer.Result result =
                    Trainer.train(new Trainer.Job(cluster, engine, settings, folder, listeners.apply(run)));
            // A model that was stopped halfway is no result.
            cluster.stop().check();
            if (result.scoring() != Trainer.Scoring.DONE) {
                throw new ServiceException("run '" + run + "' has no score, since its model's output is not a number");
            }
            return result.progress().step();
        }
    }

    /** One topic serves every volume, as its first records. */
    private FeedSettings.Source synthetic(ExperimentContext context, Trial trial, TrainingData data) {
        Published own = dataset(context, trial.family(), trial.real());
        String topic = String.join(".", "reproduce", own.name(), data.toString(), "seed" + context.seed());
        StreamPublisher.publish(
                cluster,
                context.stream(own.benchmark(), data),
                ProduceSettings.of(topic, trial.volume()),
                (next, written) -> {});
        cluster.stop().check();
        return new FeedSettings.Source(topic, trial.volume());
    }

    /** Publishes formulas from far along the trial's stream, which show whether it has learnt the label at all. */
    private String freshFormulas(ExperimentContext context, Trial trial) {
        Published own = dataset(context, trial.family(), trial.real());
        String name = String.join(".", own.name(), trial.data().toString(), "seed" + context.seed());
        if (Dataset.find(cluster, name).isEmpty()) {
            FormulaStream stream = context.stream(own.benchmark(), trial.data());
            DatasetPublisher.publish(
                    cluster,
                    new Benchmark(Map.of(
                            Split.TEST,
                            LongStream.range(FRESH_FROM, FRESH_FROM + FRESH_COUNT)
                                    .mapToObj(index -> new Benchmark.Entry(Long.toString(index), stream.get(index)))
                                    .toList())),
                    name);
        }
        return name;
    }

    private Published dataset(ExperimentContext context, Family family, int real) {
        return published.computeIfAbsent(List.of(family, real), same -> {
            Benchmark benchmark = real == WHOLE ? context.load(family) : withTrainSplitOf(real, context.load(family));
            String name = family + "-" + benchmark.fingerprint().substring(0, 6);
            if (Dataset.find(cluster, name).isEmpty()) {
                benchmark = benchmark.withWitnesses(Benchmark.SOLVE_LIMIT);
                DatasetPublisher.publish(cluster, benchmark, name);
            }
            return new Published(name, benchmark);
        });
    }

    /** A fixed, seeded choice with half of each label. The valid split is left out, as a user with so few formulas would have none. */
    private static Benchmark withTrainSplitOf(int count, Benchmark whole) {
        List<Benchmark.Entry> shuffled = new ArrayList<>(whole.training());
        new Rng(0).shuffle(shuffled);
        return new Benchmark(Map.of(
                Split.TEST,
                whole.split(Split.TEST),
                Split.TRAIN,
                Stream.of(Label.values())
                        .flatMap(label -> shuffled.stream()
                                .filter(entry -> entry.instance().label() == label)
                                .limit(count / 2))
                        .toList()));
    }
}
