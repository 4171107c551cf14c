package dev.satstream.cli.services;

import dev.satstream.cli.ProgressLine;
import dev.satstream.trainer.checkpoint.Progress;
import dev.satstream.trainer.loop.Trainer;
import java.util.OptionalDouble;

/** A trainer's listener that shows its evaluations on a progress line, and leaves the rest to the command. */
record TrainingProgress(ProgressLine line, Runnable start, Trainer.Listener steps) implements Trainer.Listener {
    @Override
    public void onStart() {
        start.run();
    }

    @Override
    public void onProgress(Progress progress, OptionalDouble share) {
        steps.onProgress(progress, share);
    }

    @Override
    public void onEvaluation(int predicted, int formulas) {
        line.scoring(predicted, formulas);
    }
}
