package dev.satstream.experiments;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.producer.benchmark.Recipe;
import dev.satstream.trainer.network.Architecture;
import dev.satstream.trainer.network.ModelSettings;
import dev.satstream.trainer.optimizer.OptimizerSettings;
import dev.satstream.trainer.optimizer.Preset;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * The budget of the experiments that train.
 *
 * @param full whether it is the paper's
 * @param formulas how many a scaled-down trial sees on an easy tier, repeats included; half as many on medium
 */
public record Scale(boolean full, int formulas) {
    public static final int FORMULAS = 10_000;
    private static final List<Integer> PAPER_VOLUMES = List.of(250, 500, 1000, 2000, 5000, 10_000);
    private static final int PAPER_ADDED = 40_000;
    private static final int WIDTH = 32;
    private static final int DEPTH = 8;
    private static final OptimizerSettings SCALED_DOWN_OPTIMIZER =
            new OptimizerSettings(8, 3e-3, OptimizerSettings.WEIGHT_DECAY, OptimizerSettings.Schedule.COSINE, 0);

    public Scale {
        BadSettingException.require(formulas >= 32, "a model must see at least 32 formulas", Setting.FORMULAS);
    }

    /** How many formulas a scaled-down trial sees. */
    int seen(Family family, Architecture architecture) {
        int seen = family.tier == Recipe.Tier.EASY ? formulas : formulas / 2;
        // An LSTM cell costs some two and a half times a GIN layer.
        return architecture == Architecture.NLOCALSAT || architecture == Architecture.QUERYSAT ? 2 * seen / 5 : seen;
    }

    int largestVolume(Family family) {
        return Collections.max(volumes(family, Architecture.LPGNN));
    }

    List<Integer> volumes(Family family, Architecture architecture) {
        int seen = seen(family, architecture);
        return full
                ? PAPER_VOLUMES
                : Stream.of(250, 1000, seen)
                        .filter(volume -> volume <= seen)
                        .distinct()
                        .toList();
    }

    /** The synthetic formulas that are added to a benchmark's own. */
    int added(Family family) {
        return full ? PAPER_ADDED : largestVolume(family);
    }

    ModelSettings model(Architecture architecture) {
        return full ? architecture.defaults() : architecture.defaults().sized(WIDTH, DEPTH);
    }

    OptimizerSettings optimizer(Family family) {
        return !full
                ? SCALED_DOWN_OPTIMIZER
                : (family.tier == Recipe.Tier.EASY ? Preset.PAPER_EASY : Preset.PAPER_MEDIUM).optimizer();
    }

    String key() {
        return full ? "full" : "seen" + formulas;
    }

    String describe() {
        return full
                ? "The paper's budget: its sizes and batches, and up to 100 epochs with early stopping."
                : "Scaled down: width " + WIDTH + ", depth " + DEPTH + ", batches of "
                        + SCALED_DOWN_OPTIMIZER.batchSize()
                        + " and a cosine schedule; each model sees " + formulas + " easy or " + formulas / 2
                        + " medium formulas, repeats included. ";
    }
}
