package dev.satstream.generators.audit;

import dev.satstream.core.Formula;
import dev.satstream.generators.structure.Communities;
import dev.satstream.generators.structure.Randomness;
import dev.satstream.generators.structure.VariableGraph;
import java.util.Locale;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Figures of a formula's structure, by which real and synthetic formulas are compared. */
public enum Statistic {
    CLAUSES_PER_VARIABLE(
            "clauses a variable", 0.1, (formula, graph) -> formula.clauses() / Math.max(1.0, formula.variables())),
    NEIGHBOURS(
            "neighbours a variable",
            0.5,
            (formula, graph) -> IntStream.range(0, graph.nodes())
                    .map(graph::degree)
                    .average()
                    .orElse(0)),
    SIGN_BALANCE(
            "share of negative literals",
            0.03,
            (formula, graph) -> IntStream.range(0, formula.clauses())
                            .mapToLong(c -> Randomness.negatives(formula, c))
                            .sum()
                    / Math.max(1.0, formula.literals())),
    SIGN_PATTERNS(
            "share of clauses of one sign",
            0.03,
            (formula, graph) -> IntStream.range(0, formula.clauses())
                            .filter(c -> Randomness.negatives(formula, c) % Math.max(1, formula.width(c)) == 0)
                            .count()
                    / Math.max(1.0, formula.clauses())),
    MODULARITY("modularity", 0.03, (formula, graph) -> new Communities(graph).modularity()),
    CLUSTERING("clustering", 0.03, (formula, graph) -> graph.clustering());

    private final String title;
    /** Means that are nearer than this are alike for any use, however narrow the distributions. */
    final double tolerance;

    @SuppressWarnings("ImmutableEnumChecker") // Pure functions.
    private final ToDoubleBiFunction<Formula, VariableGraph> measure;

    Statistic(String title, double tolerance, ToDoubleBiFunction<Formula, VariableGraph> measure) {
        this.title = title;
        this.tolerance = tolerance;
        this.measure = measure;
    }

    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    public String title() {
        return title;
    }

    /** In the order of the constants. */
    static double[] all(Formula formula) {
        VariableGraph graph = VariableGraph.of(formula);
        return Stream.of(values())
                .mapToDouble(statistic -> statistic.measure.applyAsDouble(formula, graph))
                .toArray();
    }
}
