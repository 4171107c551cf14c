package dev.satstream.cli.files;

import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.ProgressLine;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.Split;
import dev.satstream.generators.recipes.BenchmarkBuilder;
import dev.satstream.generators.recipes.Recipe;
import java.nio.file.Path;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "benchmark", description = "Builds a solver-labelled benchmark to G4SATBench's recipe.")
final class BenchmarkCommand extends BaseCommand {
    @Parameters(paramLabel = "FAMILY", description = "${COMPLETION-CANDIDATES}.")
    Recipe recipe;

    @Option(names = "--tier", paramLabel = "T", defaultValue = "easy", description = "easy, medium or hard.")
    Recipe.Tier tier;

    @Option(names = "--out", required = true, paramLabel = "DIR", description = "A new or empty folder.")
    Path out;

    @Option(names = "--seed", paramLabel = "S", description = "The seed of every random choice.")
    long seed;

    @Option(names = "--train", paramLabel = "N", description = "SAT and UNSAT pairs in the train split.")
    int train = BenchmarkBuilder.PAPER_PAIRS.getOrDefault(Split.TRAIN, 0);

    @Option(names = "--valid", paramLabel = "N", description = "Pairs in the valid split.")
    int valid = BenchmarkBuilder.PAPER_PAIRS.getOrDefault(Split.VALID, 0);

    @Option(names = "--test", paramLabel = "N", description = "Pairs in the test split.")
    int test = BenchmarkBuilder.PAPER_PAIRS.getOrDefault(Split.TEST, 0);

    @Override
    protected int execute() {
        BenchmarkBuilder builder = new BenchmarkBuilder(
                recipe, tier, seed, Map.of(Split.TRAIN, train, Split.VALID, valid, Split.TEST, test));
        try (ProgressLine progress = terminal.progress("solving")) {
            builder.write(out, stopSignal(), progress.counter(builder.total(), "pairs"));
        }
        terminal.result("wrote " + Terminal.count(2L * builder.total()) + " formulas to " + out);
        return 0;
    }
}
