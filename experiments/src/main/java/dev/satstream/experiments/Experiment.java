package dev.satstream.experiments;

import java.util.Locale;
import java.util.function.Function;

/** The experiments that can be asked for by name. */
public enum Experiment {
    SPEED(GeneratorSpeed::run),
    SLACK(SlackMatch::run),
    SCALING(Learning::scaling),
    ARCHITECTURES(Learning::architectures),
    MIXED(Learning::mixed),
    GENERIC(Learning::generic),
    TRANSFER(Learning::transfer),
    ABLATION(Learning::ablation),
    /** Not the paper's: its cube against our refutations. */
    REFUTATION(Learning::refutation);

    @SuppressWarnings("ImmutableEnumChecker") // A method reference has no state.
    private final Function<Lab, Findings> work;

    Experiment(Function<Lab, Findings> work) {
        this.work = work;
    }

    public Findings run(Lab lab) {
        return work.apply(lab);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
