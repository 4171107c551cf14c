package dev.satstream.pipeline;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.Split;
import dev.satstream.core.io.FormulaTree;
import dev.satstream.generators.audit.Audit;
import dev.satstream.generators.audit.Verdict;
import dev.satstream.generators.sampler.SamplerFamily;
import dev.satstream.kafka.Cluster;
import dev.satstream.kafka.Dataset;
import dev.satstream.kafka.Topics;
import dev.satstream.producer.DatasetPublisher;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfileCache;
import dev.satstream.trainer.checkpoint.RunFolder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a run trains for.
 *
 * @param dataset the name that its benchmark is published under
 * @param benchmark empty for a resumed run, whose benchmark is not read again
 */
public record RunTarget(String dataset, Optional<Benchmark> benchmark, Profile profile) {
    private static final String PROFILE = "profile.json";
    private static final String SOLVED = ".solved";

    /**
     * The target that a stored run began with. Going on with that is safer than reading the benchmark again: its files may have
     * moved, and a later release may split or measure them differently.
     */
    public static Optional<RunTarget> stored(Path home, Path runFolder) {
        return RunFolder.identityIn(runFolder)
                .flatMap(identity -> Stream.of(
                                runFolder.resolve(PROFILE),
                                ProfileCache.firstReleaseFile(home, identity.datasetFingerprint()))
                        .filter(Files::exists)
                        .findFirst()
                        .map(file -> new RunTarget(
                                requireNonNull(identity.settings().get("dataset")),
                                Optional.empty(),
                                Profile.read(file))));
    }

    /** The folder's name, and the start of the content's digest. */
    public static String datasetName(Path folder, Benchmark benchmark) {
        String plain = FormulaTree.folderName(folder).replaceAll("[^A-Za-z0-9]+", "-");
        return (plain.substring(0, Math.min(40, plain.length())) + "-"
                        + benchmark.fingerprint().substring(0, 8))
                .replaceFirst("^-+", "");
    }

    /** The topic of a dataset's train split with witnesses, which the planted loss needs. */
    public static String solvedTopic(String dataset) {
        return Topics.dataset(dataset + SOLVED, Split.TRAIN).name();
    }

    /** A resumed run has published it before. */
    public void publishSolved(Cluster cluster, Duration solveLimit) {
        benchmark
                .filter(whole -> Dataset.find(cluster, dataset + SOLVED).isEmpty())
                .ifPresent(whole -> DatasetPublisher.publish(
                        cluster,
                        cluster.stop()
                                .await(
                                        "solve",
                                        () -> new Benchmark(Map.of(Split.TRAIN, whole.training()))
                                                .withWitnesses(solveLimit)),
                        dataset + SOLVED));
    }

    /** Empty unless the stream is a poor likeness of the benchmark. */
    public Optional<Verdict> poorLikeness(FormulaStream stream) {
        return benchmark
                .filter(real ->
                        !real.split(Split.TRAIN).isEmpty() || !real.unlabelled().isEmpty())
                .map(real -> Audit.quickVerdict(stream, real))
                .filter(verdict -> verdict.grade() == Verdict.Grade.POOR);
    }

    public boolean hasSampler() {
        return profile.first().family() instanceof SamplerFamily;
    }

    /** A sampler is never stored, so its user gives it again. */
    public void storeIn(Path runFolder) {
        if (!hasSampler()) {
            profile.write(runFolder.resolve(PROFILE));
        }
    }
}
