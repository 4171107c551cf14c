package dev.satstream.trainer.loop;

import dev.satstream.core.BadInputException;
import dev.satstream.schemas.Names;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.model.ModelSettings;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a trainer is asked to do.
 *
 * @param folder where this run keeps its checkpoints and models
 * @param evaluateEvery null to evaluate as often as a tenth of the time allows
 * @param waitForInput how long to wait for the topic and the dataset to appear
 */
public record TrainSettings(
        String run,
        String dataset,
        Path folder,
        ModelSettings model,
        FeedSettings feed,
        long seed,
        int batchSize,
        double learningRate,
        Budget budget,
        Duration checkpointEvery,
        @Nullable Duration evaluateEvery,
        Duration waitForInput) {
    public TrainSettings {
        Names.check("run", run);
        Names.check("dataset", dataset);
        BadInputException.require(batchSize >= 1, "--batch-size must be at least 1");
        BadInputException.require(learningRate > 0 && Double.isFinite(learningRate), "--learning-rate must be above 0");
    }

    /** The choices that a resume must repeat. The budget, the intervals and the threads may change. */
    Map<String, String> fixed() {
        Map<String, String> fixed = new TreeMap<>();
        fixed.put("topic", feed.topic());
        fixed.put("dataset", dataset);
        fixed.put("model", model.architecture().toString());
        fixed.put("width", Integer.toString(model.width()));
        fixed.put("depth", Integer.toString(model.depth()));
        fixed.put("rounds", Integer.toString(model.rounds()));
        fixed.put("seed", Long.toString(seed));
        fixed.put("batch-size", Integer.toString(batchSize));
        fixed.put("batch-edges", Integer.toString(feed.batchEdges()));
        fixed.put("max-edges", Integer.toString(feed.maxEdges()));
        fixed.put(
                "learning-rate",
                BigDecimal.valueOf(learningRate).stripTrailingZeros().toPlainString());
        fixed.put("replay", feed.replay() == null ? "off" : feed.replay().describe());
        return fixed;
    }
}
