package dev.satstream.cli.files;

import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.DesignOption;
import dev.satstream.cli.options.GeneratorOption;
import dev.satstream.cli.options.GeneratorOptions;
import dev.satstream.cli.options.SolveOption;
import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Split;
import dev.satstream.generators.audit.Audit;
import dev.satstream.generators.audit.Verdict;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "profile", description = "Measures a benchmark's train split for the generators.")
final class ProfileCommand extends BaseCommand {
    @Parameters(
            arity = "1..*",
            paramLabel = "DIR",
            description = "The benchmark's folders or archives, or circuit designs in AIGER.")
    List<Path> folders;

    @Option(names = "--out", required = true, paramLabel = "FILE", description = "The JSON file to write.")
    Path out;

    @Mixin
    GeneratorOption generator;

    @Mixin
    DesignOption designs;

    @Mixin
    SolveOption solve;

    @Override
    protected int execute() {
        BadInputException.require(!Files.isDirectory(out), "--out " + out + " is a folder; name a file");
        Optional<Benchmark> read = designs.unlessDesigns(() -> solve.load(folders, terminal));
        if (read.isEmpty()) {
            write(
                    solve.profile(generator.choice, terminal, profiler -> designs.profile(folders, profiler)),
                    "the designs");
            return 0;
        }
        Benchmark benchmark = read.get();
        Profile profile = solve.profile(generator.choice, terminal, profiler -> profiler.measure(benchmark));
        write(
                terminal.during("judging the stream", () -> judged(profile, benchmark)),
                Terminal.count(benchmark.split(Split.TRAIN).size()
                                + benchmark.unlabelled().size()) + " formulas");
        return 0;
    }

    /** Whoever streams the profile later has no benchmark to judge it by, so a poor verdict goes into the file. */
    private static Profile judged(Profile profile, Benchmark benchmark) {
        try {
            Verdict verdict = Audit.quickVerdict(new GeneratorOptions().quietStream(profile), benchmark);
            return verdict.grade() == Verdict.Grade.POOR ? profile.withWarning(verdict.describe()) : profile;
        } catch (BadSettingException e) {
            // Other options may still give a stream.
            return profile.withWarning("with the default options, " + e.getMessage());
        }
    }

    private void write(Profile profile, String source) {
        profile.write(out);
        ProfilePart first = profile.first();
        terminal.note("generator: " + first.generator() + ", since " + first.reason());
        terminal.note("its formulas are " + first.family().nature().words());
        first.family().details().forEach(terminal::result);
        if (first.family().holdsClauses()) {
            terminal.note("this profile holds clauses of the benchmark"
                    + (profile.parts().size() > 1
                            ? "; --generator shapes makes one that holds none, and keeps no structure"
                            : ""));
        }
        if (!profile.warning().isEmpty()) {
            terminal.warn(profile.warning());
        }
        terminal.result("wrote profile " + profile.id() + " of "
                + source + ", " + Terminal.percent(profile.satShare())
                + " SAT, to " + out);
    }
}
