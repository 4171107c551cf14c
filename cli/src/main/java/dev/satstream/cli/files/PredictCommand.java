package dev.satstream.cli.files;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.EffortOptions;
import dev.satstream.cli.options.EngineOptions;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Label;
import dev.satstream.core.score.Prediction;
import dev.satstream.core.score.VariableProbabilities;
import dev.satstream.model.file.ModelFile;
import dev.satstream.model.network.Effort;
import dev.satstream.model.network.Model;
import dev.satstream.model.tensor.Engine;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "predict", description = "Answers DIMACS files with a saved model, or the pretrained one.")
final class PredictCommand extends BaseCommand {
    // Files are gathered up to this many literals, so that small ones share a batch.
    private static final int GATHER = 40_000;

    @Option(
            names = "--model",
            paramLabel = "FILE",
            description = "A model file (default: a small one that comes with satstream).")
    @Nullable
    Path modelFile;

    @Parameters(arity = "1..*", paramLabel = "PATH", description = "Files, folders or archives; - is standard input.")
    List<Path> paths;

    @Option(
            names = "--max-literals",
            paramLabel = "N",
            description = "A formula with more literals is refused, since memory grows with them.")
    int maxLiterals = 2_000_000;

    @Mixin
    EffortOptions effort;

    @Option(names = "--json", description = "One JSON object a line, with the assignment.")
    boolean json;

    @Option(
            names = "--scores",
            description =
                    "With --json: each variable's probability of being true, and of being in an unsatisfiable core.")
    boolean scores;

    @Mixin
    EngineOptions engineOptions;

    private final List<InputFiles.Input> gathered = new ArrayList<>();
    private long gatheredSize;

    @Override
    protected int execute() {
        BadInputException.require(json || !scores, "--scores needs --json");
        Model model = (modelFile == null ? ModelFile.pretrained() : ModelFile.read(modelFile)).model();
        if (!model.settings().architecture().isRecurrent() && effort.given()) {
            terminal.warn("--rounds, --restarts and --time-limit change nothing for "
                    + model.settings().architecture());
        }
        Effort chosen = effort.of(model.settings());
        Engine engine = engineOptions.load(model.settings().architecture());
        if (engineOptions.isAuto()) {
            terminal.note("predicting on " + engine.describe());
        }
        InputFiles inputs = new InputFiles(terminal);
        inputs.forEach(paths, input -> {
            int size = Model.sizeOf(input.formula());
            BadInputException.require(
                    size <= maxLiterals,
                    input.file() + ": " + Terminal.count(size) + " literals, and the limit is "
                            + Terminal.count(maxLiterals) + "; raise --max-literals if there is memory for it");
            gathered.add(input);
            // The answer has a value for each declared variable, so those count too.
            gatheredSize += 1L + Math.max(size, input.formula().variables());
            if (gatheredSize > GATHER) {
                answer(model, engine, chosen);
            }
        });
        answer(model, engine, chosen);
        return inputs.exitCode();
    }

    private void answer(Model model, Engine engine, Effort chosen) {
        Iterator<Prediction> predictions = terminal.during(
                        "predicting",
                        () -> model.predict(
                                engine,
                                gathered.stream().map(InputFiles.Input::formula).toList(),
                                chosen))
                .iterator();
        for (InputFiles.Input input : gathered) {
            Prediction prediction = predictions.next();
            int violated = input.formula().violated(prediction.assignment());
            String answer = prediction.answer(input.formula());
            if (violated == 0 && input.label().equals(Optional.of(Label.UNSAT))) {
                terminal.warn(Prediction.wrongLabelWarning(input.file()));
            }
            if (json) {
                ObjectNode line =
                        Terminal.object().put("file", input.file()).put("sat_probability", prediction.satProbability());
                line.putPOJO("assignment", prediction.assignment().literals());
                VariableProbabilities truth = prediction.truth();
                if (truth != null && scores) {
                    line.putPOJO("true_probabilities", truth.toList());
                }
                VariableProbabilities core = prediction.core();
                if (core != null && (scores || violated > 0)) {
                    line.putPOJO("core_probabilities", core.toList());
                }
                terminal.result(line.put("violated", violated).put("answer", answer));
            } else {
                terminal.result(input.file() + ": " + answer + " (" + Terminal.percent(prediction.satProbability())
                        + " SAT, " + violated + " of " + input.formula().clauses() + " clauses violated)");
            }
        }
        gathered.clear();
        gatheredSize = 0;
    }
}
