package dev.satstream.cli;

import dev.satstream.core.io.FormulaTree;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Assertions;

/** A small benchmark and its profile, made once for all tests. */
final class Samples {
    static final Path ROOT = Assertions.assertDoesNotThrow(
            () -> Files.createTempDirectory(Path.of("target").toAbsolutePath(), "samples"));
    static final Path BENCHMARK = ROOT.resolve("benchmark");
    static final Path PROFILE = ROOT.resolve("profile.json");
    /** A network so small that a step takes a few milliseconds. */
    static final String TINY_MODEL = "--width 8 --depth 2 --rounds 2 --threads 1";

    static {
        Outcome.of("benchmark 3-sat --tier easy --train 60 --valid 10 --test 50 --out", BENCHMARK)
                .ok();
        Outcome.of("profile", BENCHMARK, "--out", PROFILE).ok();
    }

    private Samples() {}

    static List<Path> files(Path root) {
        try (FormulaTree tree = FormulaTree.open(root, Assertions::fail)) {
            return tree.files();
        }
    }
}
