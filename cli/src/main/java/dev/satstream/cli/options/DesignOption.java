package dev.satstream.cli.options;

import dev.satstream.cli.console.Heading;
import dev.satstream.core.io.OnlyDesignsException;
import dev.satstream.generators.circuit.Designs;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Profiler;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What to make of AIGER designs that are given in place of a benchmark. */
@Heading("The stream")
public final class DesignOption {
    @Option(
            names = "--frames",
            paramLabel = "N",
            description =
                    "Unroll AIGER designs for so many steps, for bounded model checking (default: make miters of them).")
    public @Nullable Integer frames;

    /** The benchmark that the reader gives; empty if frames were asked for, or there are only designs to read. */
    public Optional<Benchmark> unlessDesigns(Supplier<Benchmark> reader) {
        try {
            return frames == null ? Optional.of(reader.get()) : Optional.empty();
        } catch (OnlyDesignsException e) {
            return Optional.empty();
        }
    }

    public Profile profile(List<Path> paths, Profiler profiler) {
        return Designs.profile(paths, frames, profiler);
    }
}
