package dev.satstream.pipeline.experiments;

import java.util.Locale;
import java.util.function.Function;

/** The experiments that can be asked for by name. */
public enum Experiment {
    SPEED(GeneratorSpeed::run),
    SLACK(SlackMatch::run),
    SCALING(TrainingExperiments::scaling),
    ARCHITECTURES(TrainingExperiments::architectures),
    MIXED(TrainingExperiments::mixed),
    GENERIC(TrainingExperiments::generic),
    TRANSFER(TrainingExperiments::transfer),
    ABLATION(TrainingExperiments::ablation),
    /** Not the paper's: its cube against our refutations. */
    REFUTATION(TrainingExperiments::refutation),
    /** Not the paper's: what a stream adds to a few real formulas of a structured family. */
    AUGMENTATION(TrainingExperiments::augmentation),
    /** Not the paper's: the recipe of the model that comes with satstream. */
    PRETRAINED(Pretraining::run),
    /** Not the paper's: its claim that data and model scale together, on our networks and streams. */
    SIZES(SizeScaling::run),
    /** Not the paper's: a model on large random formulas, beside the best published network and WalkSAT. */
    RANDCSP(RandomGrid::run);

    @SuppressWarnings("ImmutableEnumChecker") // A method reference has no state.
    private final Function<ExperimentContext, ExperimentResult> work;

    Experiment(Function<ExperimentContext, ExperimentResult> work) {
        this.work = work;
    }

    /** Whether it is scaled down from what the paper would spend. */
    public boolean hasPaperBudget() {
        return this != PRETRAINED && this != SIZES && this != RANDCSP;
    }

    public ExperimentResult run(ExperimentContext context) {
        return work.apply(context);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
