package dev.satstream.cli.files;

import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.ProgressLine;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.LabelOptions;
import dev.satstream.cli.options.SamplerOption;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Label;
import dev.satstream.core.Split;
import dev.satstream.generators.label.Labeller;
import dev.satstream.generators.recipes.Recipe;
import dev.satstream.generators.sampler.BenchmarkBuilder;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "benchmark",
        description = "Builds a solver-labelled benchmark to G4SATBench's recipe, or from your sampler.")
final class BenchmarkCommand extends BaseCommand {
    @Parameters(arity = "0..1", paramLabel = "FAMILY", description = "${COMPLETION-CANDIDATES}.")
    @Nullable
    Recipe recipe;

    @Mixin
    SamplerOption sampler;

    @Mixin
    LabelOptions solver;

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
        BadInputException.require((recipe != null) != sampler.isGiven(), "give either a FAMILY or a --sampler");
        Map<Split, Integer> pairs = Map.of(Split.TRAIN, train, Split.VALID, valid, Split.TEST, test);
        Labeller labeller = new Labeller(solver.labelling(), Integer.MAX_VALUE);
        BenchmarkBuilder builder = recipe != null
                ? new BenchmarkBuilder(recipe.at(tier), Set.of(Label.values()), labeller, seed, pairs)
                : BenchmarkBuilder.of(sampler.profile(solver.labelling(), null, terminal), labeller, seed, pairs);
        try (ProgressLine progress = terminal.progress("solving")) {
            builder.write(out, stopSignal(), progress.counter(builder.total(), "pairs"));
        }
        labeller.report().ifPresent(terminal::warn);
        terminal.result(
                "wrote " + Terminal.count((long) builder.labels().size() * builder.total()) + " formulas to " + out);
        return 0;
    }
}
