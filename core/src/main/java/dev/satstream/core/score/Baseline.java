package dev.satstream.core.score;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Keyed;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import java.util.List;
import java.util.Map;

/** Predictors that learn nothing, against which a model's scores are read. */
public enum Baseline implements Keyed {
    /** Tosses a coin for the label and for each variable. */
    RANDOM,
    /** Names the commoner label, and gives each variable its commoner sign. */
    MAJORITY,
    /** {@link GreedySearch}, with as many rounds as the default model has. */
    SEARCH;

    private static final int SEARCH_ROUNDS = 128;

    /** Each variable's commoner sign; a tie goes to true. */
    public static Assignment majorityVote(Formula formula) {
        int[] counts = formula.occurrences();
        return Assignment.of(formula.variables(), v -> counts[Formula.slot(v)] >= counts[Formula.slot(-v)]);
    }

    /** Scores this baseline. The same formulas always give the same figures. */
    public Map<Metric, Estimate> score(List<Instance> instances) {
        double satShare = instances.stream().filter(i -> i.label() == Label.SAT).count() / (double) instances.size();
        Tally tally = new Tally();
        for (Instance instance : instances) {
            Formula formula = instance.formula();
            Rng rng = new Rng(formula.fingerprint());
            tally.add(
                    instance,
                    switch (this) {
                        case RANDOM -> new Prediction(rng.nextDouble(), Assignment.random(formula.variables(), rng));
                        case MAJORITY -> new Prediction(satShare, majorityVote(formula));
                        case SEARCH -> GreedySearch.predict(formula, SEARCH_ROUNDS);
                    });
        }
        return tally.estimates();
    }
}
