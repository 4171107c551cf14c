package dev.satstream.cli.options;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.Terminal;
import dev.satstream.pipeline.RunTarget;
import dev.satstream.producer.benchmark.Benchmark;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Benchmarks that a model is scored on, beside the one that it is trained for. */
public final class ScoreOnOption {
    @Option(
            names = "--score-on",
            split = "\n",
            splitSynopsisLabel = "",
            paramLabel = "DIR",
            description = "A further benchmark to be scored on. It may be repeated.")
    @Nullable
    List<Path> folders;

    /** Reads them, and adds each under its dataset's name. */
    public void addTo(Map<String, Benchmark> datasets, Benchmark target, SolveOption solve, Terminal terminal) {
        for (Path folder : requireNonNullElse(folders, List.<Path>of())) {
            Benchmark scored = solve.loadForScoring(folder, target, terminal);
            datasets.putIfAbsent(RunTarget.datasetName(folder, scored), scored);
        }
    }
}
