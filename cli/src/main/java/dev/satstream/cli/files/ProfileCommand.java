package dev.satstream.cli.files;

import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.GeneratorOption;
import dev.satstream.cli.options.SolveOption;
import dev.satstream.core.BadInputException;
import dev.satstream.generators.circuit.Designs;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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
    SolveOption solve;

    @Override
    protected int execute() {
        BadInputException.require(!Files.isDirectory(out), "--out " + out + " is a folder; name a file");
        List<Path> designs = Designs.in(folders);
        if (!designs.isEmpty()) {
            write(
                    solve.profile(generator.choice, terminal, profiler -> Designs.profile(designs, profiler)),
                    designs.size() == 1 ? "1 design" : designs.size() + " designs");
        } else {
            Benchmark benchmark = solve.load(folders, terminal);
            write(
                    solve.profile(generator.choice, terminal, profiler -> profiler.measure(benchmark)),
                    Terminal.count(benchmark.training().size()) + " formulas");
        }
        return 0;
    }

    private void write(Profile profile, String source) {
        profile.write(out);
        ProfilePart first = profile.parts().get(0);
        terminal.note("generator: " + first.generator() + ", since " + first.reason());
        first.details().forEach(terminal::result);
        if (first.holdsClauses()) {
            terminal.note(
                    "this profile holds clauses of the benchmark; --generator shapes makes one that holds none, and keeps no structure");
        }
        terminal.result("wrote profile " + profile.id() + " of "
                + source + ", " + Terminal.percent(profile.satShare())
                + " SAT, to " + out);
    }
}
