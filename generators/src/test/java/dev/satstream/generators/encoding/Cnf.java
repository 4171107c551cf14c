package dev.satstream.generators.encoding;

import dev.satstream.core.Formula;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** A set of clauses, with the loops that the tests' encoders share. Nothing here uses the generator's code. */
final class Cnf {
    final int variables;
    final Set<List<Integer>> clauses = new LinkedHashSet<>();

    Cnf(int variables) {
        this.variables = variables;
    }

    Cnf(Formula formula) {
        this(formula.variables());
        IntStream.range(0, formula.clauses()).forEach(c -> add(formula.clause(c)));
    }

    private static List<Integer> key(int... literals) {
        int[] sorted = literals.clone();
        Arrays.sort(sorted);
        Integer[] boxed = new Integer[sorted.length];
        Arrays.setAll(boxed, i -> sorted[i]);
        return List.of(boxed);
    }

    void add(int... literals) {
        clauses.add(key(literals));
    }

    boolean has(int... literals) {
        return clauses.contains(key(literals));
    }

    void atLeastOne(int count, IntUnaryOperator variable) {
        add(IntStream.range(0, count).map(variable).toArray());
    }

    void atMostOne(int count, IntUnaryOperator variable) {
        pairs(count, (a, b) -> add(-variable.applyAsInt(a), -variable.applyAsInt(b)));
    }

    static void each(int count, IntConsumer body) {
        IntStream.range(0, count).forEach(body);
    }

    static void pairs(int count, BiConsumer<Integer, Integer> body) {
        each(count, a -> IntStream.range(a + 1, count).forEach(b -> body.accept(a, b)));
    }

    /** The clauses of positive literals up to this variable, counted from 0. */
    List<List<Integer>> sets(int last) {
        return clauses.stream()
                .filter(clause -> clause.stream().allMatch(literal -> literal > 0 && literal <= last))
                .map(clause -> clause.stream().map(literal -> literal - 1).toList())
                .toList();
    }

    boolean sameAs(Cnf other) {
        return variables == other.variables && clauses.equals(other.clauses);
    }

    Formula formula() {
        return Formula.of(
                variables,
                clauses.stream()
                        .map(clause -> clause.stream().mapToInt(i -> i).toArray())
                        .toList());
    }
}
