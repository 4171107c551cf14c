package dev.satstream.pipeline.experiments;

import dev.satstream.core.Split;
import dev.satstream.kafka.Topics;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.optimizer.Preset;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.feed.Replay;
import dev.satstream.trainer.loop.Budget;
import dev.satstream.trainer.loop.TrainSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A model of the paper's experiments, and how many formulas of which kind it is trained on.
 *
 * @param revision of the network, unless the scale is the paper's
 */
record Trial(Architecture architecture, int revision, BenchmarkFamily family, TrainingData data, int volume) {
    // Only the final model is reported, and a replay's schedule needs no evaluations along the way.
    static final TrainSettings.Intervals INTERVALS =
            new TrainSettings.Intervals(Duration.ofSeconds(30), Duration.ofDays(365), Duration.ofMinutes(1));

    Trial(Architecture architecture, BenchmarkFamily family, TrainingData data, int volume) {
        this(architecture, architecture.newestRevision(), family, data, volume);
    }

    /** The final model's point on the test split of each family and then, after synthetic data alone, on fresh formulas of that kind. */
    List<PointRecord> score(ExperimentContext context, List<BenchmarkFamily> families) {
        Trials trials = context.trials().get();
        String own = dataset(context, family);
        String seed = "seed" + context.seed();
        List<String> wanted = new ArrayList<>(
                families.stream().map(other -> dataset(context, other)).toList());
        if (data.isSynthetic()) {
            wanted.add(trials.freshFormulas(
                    String.join(".", own, data.toString(), seed), () -> context.stream(family, data)));
        }
        String run = String.join(
                ".",
                own,
                "" + architecture,
                data + "-" + volume,
                context.scale().key(revision),
                seed);
        return trials.score(
                run,
                wanted,
                () -> settings(
                        context,
                        run,
                        Stream.concat(Stream.of(own), wanted.stream()).toList()));
    }

    static String dataset(ExperimentContext context, BenchmarkFamily family) {
        Benchmark benchmark = context.load(family);
        return context.trials()
                .get()
                .dataset(
                        family + "-" + benchmark.fingerprint().substring(0, 6),
                        () -> benchmark.withWitnesses(Benchmark.SOLVE_LIMIT));
    }

    private TrainSettings settings(ExperimentContext context, String run, List<String> datasets) {
        Scale scale = context.scale();
        ModelSettings model = scale.model(architecture, revision);
        int real = context.load(family).training().size();
        int seen = scale.seen(architecture);
        // Both parts of a mix are gone through as often as either would be alone.
        FeedSettings.Source trainSplit = new FeedSettings.Source(
                Topics.dataset(datasets.get(0), Split.TRAIN).name(), scale.full() ? real : seen);
        List<FeedSettings.Source> sources = switch (data) {
            case REAL, REAL_LONGER -> List.of(trainSplit);
            case MIXED -> List.of(synthetic(context, datasets.get(0), TrainingData.TARGET_AWARE), trainSplit);
            default -> List.of(synthetic(context, datasets.get(0), data));
        };
        int total = data == TrainingData.REAL_LONGER || data == TrainingData.MIXED ? 2 * seen : seen;
        int first = volume == 0 ? real : volume;
        Replay replay = Replay.stratified(scale.full() ? Preset.EPOCHS : (total + first - 1) / first, first);
        return new TrainSettings(
                run,
                datasets,
                model,
                null,
                new FeedSettings(sources, Preset.BATCH_EDGES, FeedSettings.MAX_EDGES, false, replay),
                context.seed(),
                scale.optimizer(model, family),
                new Budget(null, scale.full() ? null : Long.valueOf(total)),
                INTERVALS);
    }

    /** One topic serves every volume, as its first records. */
    private FeedSettings.Source synthetic(ExperimentContext context, String dataset, TrainingData kind) {
        String topic = String.join(".", "reproduce", dataset, kind.toString(), "seed" + context.seed());
        return context.trials().get().topic(topic, context.stream(family, kind), volume);
    }
}
