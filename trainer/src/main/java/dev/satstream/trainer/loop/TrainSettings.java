package dev.satstream.trainer.loop;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Names;
import dev.satstream.core.Setting;
import dev.satstream.kafka.Claims;
import dev.satstream.model.network.Model;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.optimizer.OptimizerSettings;
import dev.satstream.trainer.feed.FeedSettings;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a trainer is asked to do.
 *
 * @param datasets to be scored on; the first one's {@code valid} split chooses the best model
 * @param initial the model to start from; null for seeded weights
 */
public record TrainSettings(
        String run,
        List<String> datasets,
        ModelSettings model,
        @Nullable Model initial,
        FeedSettings feed,
        long seed,
        OptimizerSettings optimizer,
        Budget budget,
        Intervals intervals) {
    /**
     * How often the periodic tasks run.
     *
     * @param evaluate null to evaluate as often as a tenth of the time allows
     * @param waitForInput how long to wait for the topics and the datasets to appear
     */
    public record Intervals(Duration checkpoint, @Nullable Duration evaluate, Duration waitForInput) {}

    public TrainSettings {
        Names.check("run", run);
        datasets = datasets.stream()
                .map(name -> Names.check("dataset", name))
                .distinct()
                .toList();
    }

    /** The model that a new run starts with. */
    public Model start() {
        return initial == null ? new Model(model, seed) : Model.of(model, initial.weights());
    }

    /** The choices that a resume must repeat. The budget, the intervals, the threads and further datasets may change. */
    public Map<String, String> fixed() {
        Map<String, String> fixed = new TreeMap<>();
        fixed.put("topic", feed.describe());
        fixed.put("dataset", datasets.get(0));
        fixed.put("model", model.architecture().toString());
        fixed.put("width", Integer.toString(model.width()));
        fixed.put("depth", Integer.toString(model.depth()));
        fixed.put("rounds", Integer.toString(model.rounds()));
        fixed.put("loss", model.loss().toString());
        fixed.put("seed", Long.toString(seed));
        fixed.put("batch-size", Integer.toString(optimizer.batchSize()));
        fixed.put("batch-edges", Integer.toString(feed.batchEdges()));
        fixed.put("max-edges", Integer.toString(feed.maxEdges()));
        fixed.put("learning-rate", plain(optimizer.learningRate()));
        fixed.put("weight-decay", plain(optimizer.weightDecay()));
        fixed.put("schedule", optimizer.schedule().key());
        fixed.put("replay", feed.replay() == null ? "off" : feed.replay().describe());
        // Absent from the runs of releases that had no choice, which must still compare equal.
        if (model.revision() > 1) {
            fixed.put("revision", Integer.toString(model.revision()));
        }
        if (optimizer.method() != OptimizerSettings.Method.ADAM) {
            fixed.put("optimizer", optimizer.method().key());
        }
        return fixed;
    }

    /** All the choices that tell this run from another, for the dashboard. */
    Map<String, String> shown() {
        Map<String, String> shown = fixed();
        shown.put("optimizer", optimizer.method().key());
        shown.put("revision", Integer.toString(model.revision()));
        shown.put("patience", Integer.toString(optimizer.patience()));
        shown.put(
                "max-time", budget.time() == null ? "none" : plain(budget.time().toMillis() / 1e3) + " s");
        shown.put(
                "max-instances",
                budget.instances() == null ? "none" : budget.instances().toString());
        shown.put(
                "epochs",
                feed.replay() == null ? "none" : Integer.toString(feed.replay().epochs()));
        shown.put("init-model", initial == null ? "none" : initial.sha256().substring(0, 8));
        return shown;
    }

    /** Refuses to go on with a run that was started under other settings. */
    public void requireSame(Map<String, String> stored, Map<String, String> asked) {
        String changed = Claims.differences(stored, asked);
        BadSettingException.require(
                changed.isEmpty(),
                "run '" + run + "' was started with other settings (" + changed
                        + "); repeat them or choose another name",
                Setting.NAME);
    }

    private static String plain(double number) {
        return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
    }
}
