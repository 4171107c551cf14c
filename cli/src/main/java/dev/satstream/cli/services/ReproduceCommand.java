package dev.satstream.cli.services;

import dev.satstream.core.BadInputException;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.model.file.ModelFile;
import dev.satstream.pipeline.experiments.Experiment;
import dev.satstream.pipeline.experiments.ExperimentContext;
import dev.satstream.pipeline.experiments.ExperimentResult;
import dev.satstream.pipeline.experiments.Scale;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "reproduce",
        description =
                "Runs the paper's experiments and our own, and prints each table beside the paper's figures. Run again, it resumes.")
final class ReproduceCommand extends TrialsCommand {
    @Parameters(arity = "1..*", paramLabel = "EXPERIMENT", description = "${COMPLETION-CANDIDATES}.")
    List<Experiment> experiments;

    @Option(names = "--full", description = "The paper's budget, which takes days on a CPU.")
    boolean full;

    @Option(names = "--formulas", paramLabel = "N", description = "How many formulas a scaled-down model sees.")
    int formulas = Scale.FORMULAS;

    @Option(
            names = "--benchmarks",
            paramLabel = "DIR",
            description = "G4SATBench's folder, with easy/3-sat and so on (default: built once and kept).")
    @Nullable
    Path benchmarks;

    @Option(
            names = "--model",
            paramLabel = "FILE",
            description = "The model that randcsp scores (default: the pretrained one).")
    @Nullable
    Path modelFile;

    @Option(names = "--seed", paramLabel = "S", description = "The seed of the data and the weights.")
    long seed;

    @Option(
            names = "--seeds",
            paramLabel = "N",
            description = "Train each model with this many seeds, and give their mean and range.")
    int seeds = 1;

    @Option(names = "--out", paramLabel = "DIR", description = "Gets a CSV file and a chart for each experiment.")
    Path out = Path.of("results");

    @Override
    protected void train() {
        BadInputException.require(
                benchmarks == null || Files.isDirectory(benchmarks), "--benchmarks " + benchmarks + " is not a folder");
        BadInputException.require(!Files.isRegularFile(out), "--out " + out + " is a file; name a folder");
        // The environment or a configuration may hold the --model of the commands that train, which is no file.
        ModelFile scored = modelFile != null && experiments.contains(Experiment.RANDCSP)
                ? ModelFile.read(modelFile)
                : ModelFile.pretrained();
        ExperimentContext context = new ExperimentContext(
                new Scale(full, formulas),
                seed,
                seeds,
                home.path,
                benchmarks,
                scored.model(),
                stopSignal(),
                engineOptions::load,
                this::trials,
                new HashMap<>());
        for (Experiment experiment : experiments) {
            long start = System.nanoTime();
            ExperimentResult result = experiment.run(context);
            terminal.result(experiment + ": " + result.method()
                    + (full || !experiment.hasPaperBudget() ? "" : " --full is the paper's budget.") + "\n");
            terminal.table(result.table());
            AtomicFiles.write(out.resolve(experiment + ".csv"), result.csv());
            AtomicFiles.write(out.resolve(experiment + ".svg"), result.svg());
            terminal.result("\nwrote " + out.resolve(experiment + ".csv") + " and .svg after "
                    + Duration.ofNanos(System.nanoTime() - start).toSeconds() + " s\n");
        }
    }
}
