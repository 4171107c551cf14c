package dev.satstream.cli.pipe;

import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.options.CoreOption;
import dev.satstream.cli.options.SolveOption;
import dev.satstream.cli.options.TargetOption;
import dev.satstream.core.Split;
import dev.satstream.core.StopSignal;
import dev.satstream.pipeline.RunTarget;
import dev.satstream.producer.DatasetRecords;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.schemas.registry.WireFormat;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Sends a benchmark's formulas as the records that publishing it would write. */
@Command(name = "splits")
final class SplitsCommand extends BaseCommand {
    @Parameters(arity = "1..*")
    List<Path> folders;

    @Option(names = "--witnesses")
    boolean witnesses;

    @Mixin
    SolveOption solve;

    @Mixin
    CoreOption cores;

    @Mixin
    TargetOption targets;

    private final PipeTerminal pipe;

    SplitsCommand(PipeTerminal pipe) {
        this.pipe = pipe;
    }

    @Override
    protected int execute() {
        Benchmark benchmark = targets.addTo(solve.loadChecked(folders, terminal), terminal);
        DatasetRecords records = new DatasetRecords(
                witnesses ? benchmark.withWitnesses(solve.limit) : benchmark,
                RunTarget.datasetName(folders.get(0), benchmark),
                cores.cores(terminal),
                new StopSignal());
        Stream.of(Split.values())
                .flatMap(records::of)
                .forEach(record -> pipe.data(List.of(WireFormat.unframed(record))));
        return 0;
    }
}
