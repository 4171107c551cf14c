package dev.satstream.cli.pipe;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.Terminal;
import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Notices;
import dev.satstream.core.UnsatCore;
import dev.satstream.core.score.Outcome;
import dev.satstream.core.score.Prediction;
import dev.satstream.core.score.Tally;
import dev.satstream.core.score.VariableProbabilities;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Prints the evaluator's metrics as JSON. Each line of the file is an instance with its prediction, which Python has checked. */
@Command(name = "score")
final class ScoreCommand extends BaseCommand {
    @Parameters
    Path file;

    @Override
    protected int execute() {
        Tally tally = new Tally();
        List<String> wrongLabels = new ArrayList<>();
        try (MappingIterator<JsonNode> lines =
                new ObjectMapper().readerFor(JsonNode.class).readValues(file.toFile())) {
            lines.forEachRemaining(line -> {
                Outcome outcome = outcome(line);
                tally.add(outcome);
                if (outcome.disprovesLabel()) {
                    wrongLabels.add(
                            Prediction.wrongLabelWarning(line.path("name").asText()));
                }
            });
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read the predictions: " + e.getMessage(), e);
        }
        Notices.listSome(wrongLabels, "labels are wrong", terminal::warn);
        ObjectNode json = Terminal.object();
        tally.estimates()
                .forEach((metric, estimate) -> json.putArray(metric.key())
                        .add(estimate.value())
                        .add(estimate.low())
                        .add(estimate.high()));
        terminal.result(json);
        return 0;
    }

    private static Outcome outcome(JsonNode line) {
        int variables = line.path("variables").asInt();
        Formula formula = Formula.of(variables, ints(line.path("literals")).toArray());
        Outcome outcome = new Outcome(
                Instance.uncertified(formula, line.path("satisfiable").asBoolean() ? Label.SAT : Label.UNSAT),
                line.hasNonNull("core") ? UnsatCore.of(formula, ints(line.path("core"))) : null);
        JsonNode probability = line.path("sat_probability");
        JsonNode assignment = line.path("assignment");
        JsonNode core = line.path("core_probabilities");
        if (probability.isArray()) {
            outcome.withSatProbability(probability.path(0).asDouble());
        }
        if (assignment.isArray()) {
            outcome.withAssignment(
                    Assignment.of(variables, v -> assignment.path(v - 1).asInt() == 1));
        }
        return core.isArray()
                ? outcome.withCore(VariableProbabilities.of(
                        variables, v -> core.path(v - 1).asDouble()))
                : outcome;
    }

    private static IntStream ints(JsonNode array) {
        return array.valueStream().mapToInt(JsonNode::asInt);
    }
}
