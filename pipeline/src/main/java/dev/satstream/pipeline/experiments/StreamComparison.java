package dev.satstream.pipeline.experiments;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Digests;
import dev.satstream.core.FormulaSet;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.core.Split;
import dev.satstream.generators.label.Labelling;
import dev.satstream.kafka.Dataset;
import dev.satstream.kafka.Topics;
import dev.satstream.model.network.Model;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.feed.Replay;
import dev.satstream.trainer.loop.TrainSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a stream is worth on a benchmark. Equal models are trained for equally many formulas on a few real ones, on their stream,
 * and on the whole train split. Each seed picks its own few, so the range over the seeds includes the luck of that pick.
 *
 * @param datasets by name: the benchmark, and then any others that the models are scored on
 * @param template the model, optimizer, batches and budget in formulas that all runs share
 * @param streams makes the stream of some formulas, with a seed
 */
public record StreamComparison(
        Map<String, Benchmark> datasets,
        int real,
        List<Long> seeds,
        TrainSettings template,
        BiFunction<Benchmark, Long, FormulaStream> streams) {
    // A run is found again by its name, so two that differ must not share one by chance.
    private static final int DIGITS = 12;

    public StreamComparison {
        int train = datasets.values().iterator().next().training().size();
        BadInputException.require(
                real >= 2 && real <= train,
                "the number of real formulas must be from 2 to the " + train + " of the train split, and is " + real);
        BadSettingException.require(!seeds.isEmpty(), "there must be at least 1 seed", Setting.SEEDS);
    }

    /** Seed by seed, so that a comparison that is stopped early has whole sets of runs on the dashboard. */
    public ComparisonResult run(Trials trials, List<Arm> arms) {
        List<String> names = List.copyOf(datasets.keySet());
        Benchmark whole = trainable();
        datasets.forEach((name, formulas) -> trials.dataset(name, () -> formulas));
        ComparisonResult result =
                new ComparisonResult(names, real, whole.training().size(), formulas(), seeds.size(), template.model());
        for (long seed : seeds) {
            Benchmark few = pick(whole.training(), seed);
            FormulaStream stream = arms.stream().allMatch(arm -> arm == Arm.REAL || arm == Arm.WHOLE)
                    ? null
                    : streams.apply(new Benchmark(Map.of(Split.TRAIN, few.training(), Split.TEST, scored())), seed);
            for (Arm arm : arms) {
                FormulaStream own = arm == Arm.REAL || arm == Arm.WHOLE
                        ? null
                        : arm == Arm.SOLVER_LABELLED
                                ? requireNonNull(stream).labelledBy(Labelling.Labels.SOLVER)
                                : stream;
                result.add(
                        arm,
                        score(
                                trials,
                                arm,
                                arm == Arm.WHOLE ? new Benchmark(Map.of(Split.TRAIN, whole.training())) : few,
                                own,
                                seed));
            }
        }
        return result;
    }

    /** The formulas that the models are scored on, which no arm may see. */
    private List<Benchmark.Entry> scored() {
        return datasets.values().stream()
                .flatMap(dataset -> Dataset.HELD_OUT.stream().flatMap(split -> dataset.split(split).stream()))
                .toList();
    }

    /** The benchmark's train split, without its copies of scored formulas. */
    private Benchmark trainable() {
        FormulaSet scored =
                FormulaSet.of(scored().stream().map(entry -> entry.instance().formula()));
        return new Benchmark(Map.of(
                Split.TRAIN,
                datasets.values().iterator().next().training().stream()
                        .filter(entry -> !scored.contains(entry.instance().formula()))
                        .toList()));
    }

    /** Tells comparisons apart, given what shapes their arms and streams. */
    public String id(Object options) {
        return digest(List.of(datasets.keySet(), real, seeds, options));
    }

    /** Of all that a model depends on but its data, and then of that. */
    private String digest(Object data) {
        Model initial = template.initial();
        return Digests.shortId(List.of(
                                template.model(),
                                template.optimizer(),
                                formulas(),
                                template.feed().batchEdges(),
                                initial == null ? "" : initial.sha256(),
                                data)
                        .toString())
                .substring(0, DIGITS);
    }

    private int formulas() {
        return Math.toIntExact(requireNonNull(template.budget().instances()));
    }

    /** With the labels in the train split's proportion, and at least one of each that it has. */
    private Benchmark pick(List<Benchmark.Entry> train, long seed) {
        List<Benchmark.Entry> shuffled = new ArrayList<>(train);
        new Rng(seed).shuffle(shuffled);
        long sat = train.stream()
                .filter(entry -> entry.instance().label() == Label.SAT)
                .count();
        long share = Math.round(real * (double) sat / train.size());
        long wanted = Math.max(Math.min(1, sat), Math.min(share, real - Math.min(1, train.size() - sat)));
        return new Benchmark(Map.of(
                Split.TRAIN,
                Stream.of(Label.values())
                        .flatMap(label -> shuffled.stream()
                                .filter(entry -> entry.instance().label() == label)
                                .limit(label == Label.SAT ? wanted : real - wanted))
                        .toList()));
    }

    private List<PointRecord> score(
            Trials trials, Arm arm, Benchmark train, @Nullable FormulaStream stream, long seed) {
        String name = datasets.keySet().iterator().next();
        String topic = stream == null
                ? ""
                : "compare." + name + "." + stream.identity().id().substring(0, DIGITS);
        List<String> scored = new ArrayList<>(datasets.keySet());
        if (arm.isSynthetic()) {
            scored.add(trials.freshFormulas(topic, () -> requireNonNull(stream)));
        }
        String run = String.join(
                ".",
                name,
                arm + "-" + train.training().size(),
                digest(List.of(topic, train.fingerprint())),
                "seed" + seed);
        return trials.score(run, scored, () -> {
            List<FeedSettings.Source> sources = new ArrayList<>();
            if (stream != null) {
                sources.add(trials.topic(topic, stream, formulas()));
            }
            if (!arm.isSynthetic()) {
                String dataset = trials.dataset(
                        name + ".train-" + train.fingerprint().substring(0, DIGITS),
                        () -> train.withWitnesses(Benchmark.SOLVE_LIMIT));
                sources.add(new FeedSettings.Source(
                        Topics.dataset(dataset, Split.TRAIN).name(), formulas()));
            }
            return settings(
                    run, scored, sources, stream == null ? train.training().size() : formulas(), seed);
        });
    }

    private TrainSettings settings(
            String run, List<String> scored, List<FeedSettings.Source> sources, int first, long seed) {
        FeedSettings feed = template.feed();
        Replay replay = Replay.stratified((formulas() + first - 1) / first, first);
        return new TrainSettings(
                run,
                scored,
                template.model(),
                template.initial(),
                new FeedSettings(sources, feed.batchEdges(), feed.maxEdges(), false, replay),
                seed,
                template.optimizer(),
                template.budget(),
                template.intervals());
    }
}
