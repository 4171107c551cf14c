package dev.satstream.generators.simulation;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.circuit.GateFinder;
import dev.satstream.generators.solve.UnitPropagation;
import dev.satstream.generators.structure.ClauseList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A circuit in CNF whose unit clauses give some of its bits, as the hash of a preimage or the texts of a key recovery. It is simulated by
 * unit propagation, so any encoding of its gates will do. A given input keeps its value, since it may be a constant of the circuit. Immutable.
 */
final class FixedCircuit {
    private static final int TRIALS = 24;
    private static final int MAX_TRIES = 1000;
    static final int LEAST_DATA_BITS = 4;
    // Of the trials. A bit of data is true in more of them, and false in more.
    private static final int RARE = TRIALS / 5;

    final Formula formula;
    /** The literals of the unit clauses. */
    final int[] units;

    private final Formula gates;
    private final int[] order;
    // By variable, the literal of its unit clause, or 0.
    private final int[] given;
    private final List<Assignment> trials = new ArrayList<>();

    private FixedCircuit(Formula formula, int[] order) {
        this.formula = formula;
        this.order = order;
        gates = ClauseList.withoutUnits(formula);
        units = units(formula);
        given = new int[formula.variables() + 1];
        IntStream.of(units).forEach(unit -> given[Math.abs(unit)] = unit);
        Rng rng = new Rng(0);
        for (int failures = 0; trials.size() < TRIALS && failures <= 2 + trials.size(); ) {
            Optional<Assignment> values = attempt(rng);
            if (values.isPresent()) {
                trials.add(values.get());
            } else {
                failures++;
            }
        }
    }

    private static int[] units(Formula formula) {
        return IntStream.range(0, formula.clauses())
                .filter(c -> formula.width(c) == 1)
                .map(c -> formula.literal(formula.start(c)))
                .toArray();
    }

    /** The order of its inputs comes from reading its gates, or else from its numbering, which most encoders begin with the inputs. */
    static Optional<FixedCircuit> of(Formula formula) {
        if (units(formula).length < LEAST_DATA_BITS) {
            return Optional.empty();
        }
        Optional<FixedCircuit> byGates = inOrder(formula, GateFinder.inputsFirst(formula));
        return byGates.filter(circuit -> circuit.dataBits() > 2 * circuit.assertions())
                .or(() -> Stream.concat(
                                byGates.stream(),
                                inOrder(
                                        formula,
                                        IntStream.rangeClosed(1, formula.variables())
                                                .toArray())
                                        .stream())
                        .max(Comparator.comparingInt(FixedCircuit::dataBits)));
    }

    /** A given bit that never comes out as given is no output, but a constant or a condition. It is set first, and must then always hold. */
    private static Optional<FixedCircuit> inOrder(Formula formula, int[] order) {
        FixedCircuit first = new FixedCircuit(formula, order);
        int[] conditions = first.dataBits() == 0
                ? new int[0]
                : IntStream.of(first.units)
                        .filter(unit -> first.timesTrue(unit) == 0)
                        .toArray();
        FixedCircuit circuit = conditions.length == 0
                ? first
                : new FixedCircuit(
                        formula,
                        IntStream.concat(IntStream.of(conditions).map(Math::abs), IntStream.of(order))
                                .toArray());
        return circuit.dataBits() > 0 && IntStream.of(conditions).allMatch(unit -> circuit.timesTrue(unit) == TRIALS)
                ? Optional.of(circuit)
                : Optional.empty();
    }

    /** The given bits that hardly ever come true by chance, as the goal of a plan or the clue of a puzzle. */
    int assertions() {
        return (int) IntStream.of(units).filter(unit -> timesTrue(unit) <= RARE).count();
    }

    /** The given bits that change with the inputs; none if it cannot be simulated. */
    int dataBits() {
        return trials.size() < TRIALS
                ? 0
                : (int) IntStream.of(units)
                        .map(this::timesTrue)
                        .filter(times -> times > RARE && times < TRIALS - RARE)
                        .count();
    }

    private int timesTrue(int literal) {
        return (int) trials.stream().filter(values -> values.satisfies(literal)).count();
    }

    /** Whether random inputs make all these literals true often enough to wait for it. */
    boolean oftenGives(int[] literals) {
        return trials.stream()
                        .filter(values -> IntStream.of(literals).allMatch(values::satisfies))
                        .count()
                > 1;
    }

    /** Every signal's value under new inputs that make these literals true. */
    Assignment simulate(int[] kept, Rng rng) {
        for (int tries = 0; tries < MAX_TRIES; tries++) {
            Optional<Assignment> values =
                    attempt(rng).filter(found -> IntStream.of(kept).allMatch(found::satisfies));
            if (values.isPresent()) {
                return values.get();
            }
        }
        return trials.get(rng.nextInt(TRIALS));
    }

    /** Empty if the inputs break some constraint of the circuit. */
    private Optional<Assignment> attempt(Rng rng) {
        UnitPropagation values = new UnitPropagation(gates);
        for (int variable : order) {
            if (values.isOpen(variable)
                    && !values.decide(
                            given[variable] != 0 ? given[variable] : rng.nextBoolean() ? variable : -variable)) {
                return Optional.empty();
            }
        }
        return Optional.of(Assignment.of(formula.variables(), values::isTrue));
    }

    /** The formula in which each unit clause gives its variable this value. */
    Formula withBits(IntPredicate isTrue) {
        int[] clauses = formula.terminated();
        for (int c = 0; c < formula.clauses(); c++) {
            if (formula.width(c) == 1) {
                int variable = Math.abs(clauses[formula.start(c) + c]);
                clauses[formula.start(c) + c] = isTrue.test(variable) ? variable : -variable;
            }
        }
        return Formula.of(formula.variables(), clauses);
    }
}
