package dev.satstream.model.optimizer;

import java.util.Locale;

/** The paper's training settings, which differ between its tiers only in the batch size. */
public enum Preset {
    PAPER_EASY(256),
    PAPER_MEDIUM(64);

    public static final int EPOCHS = 100;
    /** So high that the batch size alone bounds a batch. */
    public static final int BATCH_EDGES = 1_000_000;

    private final int batchSize;

    Preset(int batchSize) {
        this.batchSize = batchSize;
    }

    public OptimizerSettings optimizer() {
        return new OptimizerSettings(
                OptimizerSettings.Method.ADAM, batchSize, 1e-3, 1e-6, OptimizerSettings.Schedule.PLATEAU, 15);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
