package dev.satstream.cli.options;

import dev.satstream.cli.console.Heading;
import dev.satstream.cli.console.ProgressLine;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Split;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.benchmark.BenchmarkReader;
import dev.satstream.producer.benchmark.LabelCheck;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Profiler;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import picocli.CommandLine.Option;

/** Reads benchmarks, with the time that the solver gets for a formula, and prints what was found. */
@Heading("Reading the benchmark")
public final class SolveOption {
    @Option(
            names = "--solve-time",
            paramLabel = "T",
            defaultValue = "10s",
            description =
                    "The solver's limit for one formula. A profile's slow formulas get three times as much in all.")
    public Duration limit;

    public Benchmark load(List<Path> folders, Terminal terminal) {

        return summarized(
                folders,
                terminal.during(
                        "reading " + folders.get(0), () -> new BenchmarkReader(limit, terminal::warn).read(folders)),
                terminal);
    }

    /** For a benchmark that models will be scored on, whose labels are tested too. */
    public Benchmark loadChecked(List<Path> folders, Terminal terminal) {
        return checked(load(folders, terminal), terminal);
    }

    /** The same for one that is also trained on. */
    public Benchmark loadWithTestSplit(List<Path> folders, Terminal terminal) {
        Benchmark benchmark = loadChecked(folders, terminal);
        BadInputException.require(
                benchmark.split(Split.TRAIN).isEmpty()
                        || !benchmark.split(Split.TEST).isEmpty(),
                folders.get(0) + " has too few formulas to hold any out for a test split");
        return benchmark;
    }

    /** For a further benchmark that a model of the target is scored on. */
    public Benchmark loadForScoring(Path folder, Benchmark target, Terminal terminal) {
        return checked(
                summarized(
                        List.of(folder),
                        terminal.during(
                                "reading " + folder,
                                () -> new BenchmarkReader(limit, terminal::warn).readForScoring(folder, target)),
                        terminal),
                terminal);
    }

    /** Has the work done by a profiler whose progress is shown. */
    public Profile profile(GeneratorChoice choice, Terminal terminal, Function<Profiler, Profile> work) {
        try (ProgressLine progress = terminal.progress("profiling")) {
            AtomicLong done = new AtomicLong();
            return work.apply(new Profiler(choice, limit, terminal::warn, () -> {
                long now = done.incrementAndGet();
                progress.update(OptionalDouble.empty(), () -> Terminal.count(now) + " formulas solved");
            }));
        }
    }

    private static Benchmark summarized(List<Path> folders, BenchmarkReader.Result result, Terminal terminal) {
        terminal.note(
                "benchmark " + folders.get(0) + (folders.size() > 1 ? " and " + (folders.size() - 1) + " more" : ""));
        result.summary().forEach(line -> terminal.note("  " + line));
        return result.benchmark();
    }

    private static Benchmark checked(Benchmark benchmark, Terminal terminal) {
        terminal.note("  " + terminal.during("checking labels", () -> LabelCheck.run(benchmark, terminal::warn)));
        return benchmark;
    }
}
