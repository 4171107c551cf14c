package dev.satstream.generators.circuit;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.generators.structure.ClauseList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Writes a circuit as clauses, in a benchmark's style.
 *
 * @param constant as in {@link Style}
 * @param falseAtZero as in {@link Style}
 */
record CircuitWriter(Numbering numbering, boolean constant, boolean falseAtZero) {
    /** The way in which most of these were written. */
    static CircuitWriter like(List<GateFinder.Found> real) {
        Predicate<Predicate<GateFinder.Found>> mostly =
                test -> 2 * real.stream().filter(test).count() > real.size();
        return new CircuitWriter(
                Stream.of(Numbering.values())
                        .filter(one -> mostly.test(found -> found.numbering() == one))
                        .findFirst()
                        .orElse(Numbering.SHUFFLED),
                mostly.test(found -> found.constants() > 0),
                mostly.test(found ->
                        LongStream.of(found.circuit().simulate(() -> 0)).allMatch(value -> value == 0)));
    }

    /** Each signal's literal in the formula. The circuit's inputs are its first signals. */
    int[] numbers(Circuit circuit) {
        int[] numbers = new int[circuit.size() + 1];
        int inputs = numbering == Numbering.OUTPUTS_FIRST ? circuit.inputs() : 0;
        Arrays.setAll(
                numbers,
                signal -> inputs == 0
                        ? signal
                        : signal <= inputs ? circuit.size() - inputs + signal : circuit.size() + 1 - signal);
        if (falseAtZero) {
            long[] atZero = circuit.simulate(() -> 0);
            Arrays.setAll(numbers, signal -> atZero[signal] == 0 ? numbers[signal] : -numbers[signal]);
        }
        return numbers;
    }

    /** The gates, and then the assertions, which are clauses over signals. */
    Formula formula(Circuit circuit, int[] numbers, List<int[]> assertions) {
        ClauseList out = new ClauseList(8 * circuit.size());
        for (int i = 1; i <= circuit.size(); i++) {
            int signal = numbering == Numbering.OUTPUTS_FIRST ? circuit.size() + 1 - i : i;
            if (circuit.isGate(signal)) {
                circuit.write(signal, numbers, out);
            }
        }
        int variables = circuit.size() + (constant ? 1 : 0);
        if (constant) {
            out.addClause(-variables);
        }
        assertions.forEach(clause -> out.addClause(IntStream.of(clause)
                .map(literal -> Circuit.map(numbers, literal))
                .toArray()));
        return out.formula(variables);
    }

    /** The same with the witness in which these signals are true. */
    Instance satisfied(Circuit circuit, List<int[]> assertions, IntPredicate isTrue) {
        int[] numbers = numbers(circuit);
        Formula formula = formula(circuit, numbers, assertions);
        boolean[] witness = new boolean[formula.variables()];
        for (int signal = 1; signal < numbers.length; signal++) {
            witness[Math.abs(numbers[signal]) - 1] = isTrue.test(signal) == (numbers[signal] > 0);
        }
        return Instance.satisfiedBy(formula, Assignment.of(witness));
    }
}
