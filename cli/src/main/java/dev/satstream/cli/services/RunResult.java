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
 * @param target the dataset that it was trained for
 * @param tests one for each benchmark that has a test split
 * @param isCutShort whether a stop has kept the final model from being scored
 */
record RunResult(
        String run,
        String target,
        Progress end,
        List<PointRecord> tests,
        boolean isCutShort,
        Path model,
        Path best,
        Path report) {
    private boolean isOfTarget(PointRecord test) {
        return test.getDataset().equals(target);
    }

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
                            RunSummary.metrics(tests.stream()
                                    .filter(this::isOfTarget)
                                    .findFirst()
                                    .map(PointRecord::getMetrics)
                                    .orElse(Map.of())));
            tests.stream()
                    .filter(test -> !isOfTarget(test))
                    .forEach(test -> line.withObjectProperty("scored_on")
                            .set(test.getDataset(), RunSummary.metrics(test.getMetrics())));
            terminal.result(line.put("model", model.toString()).put("report", report.toString()));
            return;
        }
        terminal.result(RunSummary.headline(run, end));
        for (PointRecord test : tests) {
            terminal.result(tests.size() == 1 && isOfTarget(test) ? "" : "\n" + test.getDataset());
            terminal.table(RunSummary.table(test));
        }
        terminal.result("\nmodel:         " + model);
        if (Files.exists(best)) {
            terminal.result("best on valid: " + best);
        }
        terminal.result("report:        " + report);
    }
}
