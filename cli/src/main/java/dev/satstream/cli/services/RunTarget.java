package dev.satstream.cli.services;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.io.FormulaTree;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfileCache;
import dev.satstream.trainer.checkpoint.RunFolder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a run trains for.
 *
 * @param dataset the name that its benchmark is published under
 * @param benchmark empty for a resumed run, whose benchmark is not read again
 */
record RunTarget(String dataset, Optional<Benchmark> benchmark, Profile profile) {
    private static final String PROFILE = "profile.json";

    /**
     * The target that a stored run began with. Going on with that is safer than reading the benchmark again: its files may have
     * moved, and a later release may split or measure them differently.
     */
    static Optional<RunTarget> stored(Path home, Path runFolder) {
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
    static String datasetName(Path folder, Benchmark benchmark) {
        String plain = FormulaTree.folderName(folder).replaceAll("[^A-Za-z0-9]+", "-");
        return (plain.substring(0, Math.min(40, plain.length())) + "-"
                        + benchmark.fingerprint().substring(0, 8))
                .replaceFirst("^-+", "");
    }

    void storeIn(Path runFolder) {
        profile.write(runFolder.resolve(PROFILE));
    }
}
