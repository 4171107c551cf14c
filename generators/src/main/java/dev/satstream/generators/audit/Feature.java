package dev.satstream.generators.audit;

import dev.satstream.core.Formula;
import dev.satstream.core.Keyed;
import dev.satstream.core.Rng;
import dev.satstream.core.score.Baseline;
import dev.satstream.generators.structure.Randomness;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Figures of a formula that take linear time and no search. If one tells the labels apart, a network will use it. */
enum Feature implements Keyed {
    VARIABLES("the number of variables", formula -> Math.log1p(formula.variables())),
    DENSITY("clauses a variable", formula -> formula.clauses() / Math.max(1.0, formula.variables())),
    MEAN_WIDTH("the mean clause width", formula -> formula.literals() / Math.max(1.0, formula.clauses())),
    SAME_VARIABLES("the most clauses over one set of variables, which reveals a cube", Feature::sameVariables),
    SHARED_PAIRS("how often two variables share several clauses, relative to chance", Randomness::sharedPairs),
    OCCURRENCE_SPREAD(
            "how unevenly variables occur",
            formula -> Math.log1p(deviations(formula).map(z -> z * z).average().orElse(0))),
    BUSIEST_VARIABLE(
            "how far the busiest variable is above the mean",
            formula -> deviations(formula).max().orElse(0)),
    SIGN_BIAS("how much variables lean to one sign, which reveals planting", Randomness::signBias),
    MAJORITY_VIOLATED(
            "the share of clauses that a majority vote violates",
            formula -> formula.violated(Baseline.majorityVote(formula)) / Math.max(1.0, formula.clauses()));

    final String meaning;

    @SuppressWarnings("ImmutableEnumChecker") // Pure functions.
    private final ToDoubleFunction<Formula> measure;

    Feature(String meaning, ToDoubleFunction<Formula> measure) {
        this.meaning = meaning;
        this.measure = measure;
    }

    static double[] all(Formula formula) {
        return Stream.of(values())
                .mapToDouble(feature -> feature.measure.applyAsDouble(formula))
                .toArray();
    }

    private static double sameVariables(Formula formula) {
        Map<Long, Integer> counts = new HashMap<>();
        for (int c = 0; c < formula.clauses(); c++) {
            counts.merge(
                    Arrays.stream(formula.clause(c))
                            .mapToLong(literal -> Rng.mix(Math.abs(literal)))
                            .sum(),
                    1,
                    Integer::sum);
        }
        return Math.log(
                counts.values().stream().mapToInt(Integer::intValue).max().orElse(1));
    }

    /** Each variable's occurrences, in standard deviations of a Poisson count. */
    private static DoubleStream deviations(Formula formula) {
        int[] counts = formula.occurrences();
        double mean = Math.max(1, formula.literals()) / (double) formula.variables();
        return IntStream.range(0, formula.variables())
                .mapToDouble(v -> (counts[2 * v] + counts[2 * v + 1] - mean) / Math.sqrt(mean));
    }
}
