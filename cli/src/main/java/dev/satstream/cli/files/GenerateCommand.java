package dev.satstream.cli.files;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.ProgressLine;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.ExportOptions;
import dev.satstream.cli.options.ProfileOptions;
import dev.satstream.core.Background;
import dev.satstream.core.BadInputException;
import dev.satstream.core.io.InstanceFolder;
import dev.satstream.generators.export.ExportFolder;
import dev.satstream.producer.generate.FormulaStream;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "generate",
        description =
                "Writes certified formulas that resemble a profile, or come from a sampler. If it was cut short, the same command goes on.")
final class GenerateCommand extends BaseCommand {
    @Mixin
    ProfileOptions profile;

    @Option(
            names = "--count",
            required = true,
            paramLabel = "N",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "How many formulas.")
    long count;

    @Mixin
    ExportOptions export;

    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "The files are the same for any number (default: one a core).")
    @Nullable
    Integer threads;

    @Override
    protected int execute() {
        int workers = requireNonNullElse(threads, Runtime.getRuntime().availableProcessors());
        BadInputException.require(count >= 1 && workers >= 1, "--count and --threads must be at least 1");
        FormulaStream stream = profile.stream(terminal);
        String job = count + " of " + stream.identity();
        AtomicLong next = new AtomicLong();
        // A signal may end the process at any moment, since the folder never shows a part of a file.
        try (ExportFolder folder = export.open(job);
                ProgressLine progress = terminal.progress("generating")) {
            Runnable counter = progress.counter(count, "formulas");
            Runnable work = () -> {
                for (long index = next.getAndIncrement(); index < count; index = next.getAndIncrement()) {
                    String stem = InstanceFolder.stem(index);
                    if (!folder.has(stem)) {
                        folder.write(stem, stream.get(index), "");
                    }
                    counter.run();
                }
            };
            Stream.generate(() -> Background.run("generate", work))
                    .limit(workers)
                    .toList()
                    .forEach(Background::join);
            export.finish(folder, terminal);
        }
        profile.report(terminal);
        terminal.result("wrote " + Terminal.count(count) + " formulas to " + export.out);
        return 0;
    }
}
