package dev.satstream.cli.services;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.cli.console.Terminal;
import dev.satstream.schemas.avro.PointRecord;
import dev.satstream.trainer.checkpoint.Progress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * What {@code run} prints last.
 *
 * @param tests one for each benchmark that has a test split, the target first
 * @param isCutShort whether a stop has kept the final model from being scored
 */
record RunResult(
        String run, Progress end, List<PointRecord> tests, boolean isCutShort, Path model, Path best, Path report) {
    void print(Terminal terminal, boolean json) {
        if (tests.isEmpty()) {
            terminal.note(
                    !isCutShort
                            ? "the model has no score, since there is no labelled test formula"
                            : "stopped before the final model was scored; 'satstream run --name " + run
                                    + "' goes on from here");
        }
        if (json) {
            ObjectNode line = RunSummary.json(run, end)
                    .set(
                            "test",
                            RunSummary.metrics(
                                    tests.isEmpty() ? Map.of() : tests.get(0).getMetrics()));
            tests.stream()
                    .skip(1)
                    .forEach(test -> line.withObjectProperty("scored_on")
                            .set(test.getDataset(), RunSummary.metrics(test.getMetrics())));
            terminal.result(line.put("model", model.toString()).put("report", report.toString()));
            return;
        }
        terminal.result(RunSummary.headline(run, end));
        for (PointRecord test : tests) {
            terminal.result(tests.size() == 1 ? "" : "\n" + test.getDataset());
            terminal.table(RunSummary.table(test));
        }
        terminal.result("\nmodel:         " + model);
        if (Files.exists(best)) {
            terminal.result("best on valid: " + best);
        }
        terminal.result("report:        " + report);
    }
}
