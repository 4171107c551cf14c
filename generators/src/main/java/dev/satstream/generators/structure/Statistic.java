package dev.satstream.generators.structure;

import dev.satstream.core.Formula;
import dev.satstream.core.Keyed;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Figures of a formula's structure, by which real and synthetic formulas are compared. */
public enum Statistic implements Keyed {
    VARIABLES("variables", 1),
    CLAUSES_PER_VARIABLE("clauses a variable", 0.1),
    NEIGHBOURS("neighbours a variable", 0.5),
    SIGN_BALANCE("share of negative literals", 0.03),
    SIGN_PATTERNS("share of clauses of one sign", 0.03),
    MODULARITY("modularity", 0.03),
    CLUSTERING("clustering", 0.03);

    private final String title;
    /** Means that are nearer than this are alike for any use, however narrow the distributions. */
    final double tolerance;

    Statistic(String title, double tolerance) {
        this.title = title;
        this.tolerance = tolerance;
    }

    private double of(Formula formula, VariableGraph graph) {
        IntStream clauses = IntStream.range(0, formula.clauses());
        IntPredicate hasOneSign = c -> Randomness.negatives(formula, c) % Math.max(1, formula.width(c)) == 0;
        return switch (this) {
            case VARIABLES -> formula.variables();
            case CLAUSES_PER_VARIABLE -> formula.clauses() / Math.max(1.0, formula.variables());
            case NEIGHBOURS ->
                IntStream.range(0, graph.nodes()).map(graph::degree).average().orElse(0);
            case SIGN_BALANCE ->
                clauses.map(c -> Randomness.negatives(formula, c)).sum() / Math.max(1.0, formula.literals());
            case SIGN_PATTERNS -> clauses.filter(hasOneSign).count() / Math.max(1.0, formula.clauses());
            case MODULARITY -> new Communities(graph).modularity();
            case CLUSTERING -> graph.clustering();
        };
    }

    public String title() {
        return title;
    }

    /** In the order of the constants. */
    public static double[] all(Formula formula) {
        VariableGraph graph = VariableGraph.of(formula);
        return Stream.of(values())
                .mapToDouble(statistic -> statistic.of(formula, graph))
                .toArray();
    }
}
