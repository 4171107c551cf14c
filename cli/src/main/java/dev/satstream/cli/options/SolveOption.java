package dev.satstream.cli.options;

import dev.satstream.cli.Terminal;
import dev.satstream.producer.benchmark.Benchmark;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import picocli.CommandLine.Option;

/** The time that Sat4j gets when a benchmark is read. */
public final class SolveOption {
    @Option(
            names = "--solve-time",
            paramLabel = "T",
            defaultValue = "10s",
            description = "Sat4j's limit for one formula.")
    public Duration limit;

    public Benchmark load(List<Path> folders, Terminal terminal) {
        return Benchmark.load(folders, limit, terminal::warn);
    }
}
