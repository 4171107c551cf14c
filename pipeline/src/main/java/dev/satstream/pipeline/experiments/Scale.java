package dev.satstream.pipeline.experiments;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.generators.recipes.Recipe;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.optimizer.OptimizerSettings;
import dev.satstream.model.optimizer.Preset;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * The budget of the experiments that train.
 *
 * @param full whether it is the paper's
 * @param formulas how many a scaled-down trial sees, repeats included
 */
public record Scale(boolean full, int formulas) {
    public static final int FORMULAS = 24_000;
    private static final List<Integer> PAPER_VOLUMES = List.of(250, 500, 1000, 2000, 5000, 10_000);
    private static final int PAPER_ADDED = 40_000;

    public Scale {
        BadSettingException.require(formulas >= 32, "a model must see at least 32 formulas", Setting.FORMULAS);
    }

    /** How many formulas a scaled-down trial sees. */
    int seen(Architecture architecture) {
        // The LSTM models cost more, and are compared by their assignments alone, which they learn early.
        return architecture == Architecture.NLOCALSAT || architecture == Architecture.QUERYSAT
                ? formulas / 6
                : formulas;
    }

    int largestVolume() {
        return Collections.max(volumes(Architecture.LPGNN));
    }

    List<Integer> volumes(Architecture architecture) {
        int seen = seen(architecture);
        return full
                ? PAPER_VOLUMES
                : Stream.of(250, 2000, 10_000)
                        .map(volume -> Math.min(volume, seen))
                        .distinct()
                        .toList();
    }

    /** The synthetic formulas that are added to a benchmark's own. */
    int added() {
        return full ? PAPER_ADDED : formulas;
    }

    ModelSettings model(Architecture architecture, int revision) {
        return full ? architecture.paperDefaults() : architecture.defaults(revision);
    }

    /** The default model is not in the paper, and keeps its own settings. */
    OptimizerSettings optimizer(ModelSettings model, BenchmarkFamily family) {
        return !full || model.architecture().isRecurrent()
                ? OptimizerSettings.defaults(model)
                : (family.tier == Recipe.Tier.EASY ? Preset.PAPER_EASY : Preset.PAPER_MEDIUM).optimizer();
    }

    String key(int revision) {
        return full ? "full-stratified" : "r" + revision + "-seen" + formulas;
    }

    String describe() {
        return full
                ? "The paper's budget: its sizes and batches, here stratified by label, and up to 100 epochs with early stopping."
                : "Scaled down: each model has its defaults, with stratified batches, and sees " + formulas
                        + " formulas, repeats included.";
    }
}
