package dev.satstream.generators.circuit;

import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Occurrences;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a formula as a circuit, from the outputs down, as Iser's gate analysis does. A variable is a gate if the clauses that it
 * still has define it as a function of the others in them. Taking those away lets the gate's fanins be tried in turn.
 */
public final class GateFinder {
    // The parity of six inputs has so many.
    private static final int MAX_TABLE_CLAUSES = 1 << TruthTable.MAX_VARIABLES;

    /**
     * A formula all of whose clauses are gates or assertions.
     *
     * @param assertions clauses over the circuit's signals, which are units but for one at most
     * @param constants how many variables stand in a unit clause and nowhere else
     */
    record Found(Circuit circuit, List<int[]> assertions, Numbering numbering, int constants) {}

    /** A wide gate has a type, and any other a table over its fanins. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Definition(
            int variable, int[] fanins, @Nullable GateType wide, long table) {
        boolean isReversible() {
            return wide == null
                    && IntStream.rangeClosed(1, fanins.length).anyMatch(input -> TruthTable.isLinearIn(table, input));
        }
    }

    private final Formula formula;
    private final Occurrences occurrences;
    private final BitSet taken = new BitSet();
    // By slot, the clauses that are not taken.
    private final int[] left;
    private final List<int[]> assertions = new ArrayList<>();
    private final List<Definition> definitions = new ArrayList<>();

    private GateFinder(Formula formula, Occurrences occurrences) {
        this.formula = formula;
        this.occurrences = occurrences;
        left = formula.occurrences();
    }

    /** Empty unless the formula is a whole circuit. */
    static Optional<Found> find(Formula given) {
        Formula formula = CompactFormula.of(given).formula().normalized();
        Occurrences occurrences = new Occurrences(formula);
        // The clauses of an XOR define any of its variables. The numbering tells which is meant, if it follows the
        // gates.
        for (Numbering numbering : Numbering.values()) {
            GateFinder finder = new GateFinder(formula, occurrences);
            finder.takeAssertions();
            if (finder.takeGates(numbering)) {
                return finder.definitions.isEmpty() ? Optional.empty() : Optional.of(finder.found(numbering));
            }
        }
        return Optional.empty();
    }

    /**
     * The variables of a compact formula in an order in which each gate follows those that it reads. What could not be read as a gate comes
     * first, as an input.
     */
    public static int[] inputsFirst(Formula formula) {
        Occurrences occurrences = new Occurrences(formula);
        List<Definition> gates = List.of();
        for (Numbering numbering : Numbering.values()) {
            GateFinder finder = new GateFinder(formula, occurrences);
            finder.takeAssertions();
            gates = finder.definitions;
            if (finder.takeGates(numbering)) {
                break;
            }
        }
        int[] places = new int[formula.variables() + 1];
        for (int i = 0; i < gates.size(); i++) {
            places[gates.get(i).variable] = gates.size() - i;
        }
        return IntStream.rangeClosed(1, formula.variables())
                .boxed()
                .sorted(Comparator.comparingInt(variable -> places[variable]))
                .mapToInt(Integer::intValue)
                .toArray();
    }

    /** The units, and one clause of gates that are used nowhere else, such as the XORs of a miter. */
    private void takeAssertions() {
        IntStream.range(0, formula.clauses()).filter(c -> formula.width(c) == 1).forEach(this::takeAssertion);
        IntStream.range(0, formula.clauses())
                .filter(c -> formula.width(c) > 1 && joinsGates(c))
                .findFirst()
                .ifPresent(this::takeAssertion);
    }

    private void takeAssertion(int clause) {
        assertions.add(formula.clause(clause));
        setTaken(clause, true);
    }

    private boolean joinsGates(int clause) {
        setTaken(clause, true);
        boolean joins = IntStream.of(formula.clause(clause)).allMatch(literal -> definition(Math.abs(literal)) != null);
        setTaken(clause, false);
        return joins;
    }

    private void setTaken(int clause, boolean isTaken) {
        taken.set(clause, isTaken);
        for (int p = formula.start(clause); p < formula.end(clause); p++) {
            left[Formula.slot(formula.literal(p))] += isTaken ? -1 : 1;
        }
    }

    /** Whether that takes every clause, in an order that this numbering allows. */
    private boolean takeGates(Numbering numbering) {
        int[] readySince = new int[formula.variables() + 1];
        Comparator<Definition> order = switch (numbering) {
            case INPUTS_FIRST -> Comparator.comparingInt(one -> -one.variable);
            case OUTPUTS_FIRST -> Comparator.comparingInt(Definition::variable);
            // An input that only an XOR still reads looks like a gate too, but mostly later than the XOR itself.
            case SHUFFLED ->
                Comparator.comparing(Definition::isReversible).thenComparingInt(one -> readySince[one.variable]);
        };
        PriorityQueue<Definition> ready = new PriorityQueue<>(order);
        IntConsumer offer =
                literal -> Optional.ofNullable(definition(Math.abs(literal))).ifPresent(gate -> {
                    readySince[gate.variable] =
                            readySince[gate.variable] == 0 ? definitions.size() + 1 : readySince[gate.variable];
                    ready.add(gate);
                });
        IntStream.rangeClosed(1, formula.variables()).forEach(offer);
        while (!ready.isEmpty()) {
            // Another gate may have taken its clauses meanwhile.
            Definition gate = definition(ready.remove().variable);
            if (gate != null) {
                if (numbering == Numbering.INPUTS_FIRST
                        && IntStream.of(gate.fanins).anyMatch(fanin -> Math.abs(fanin) > gate.variable)) {
                    return false;
                }
                definitions.add(gate);
                IntStream.of(clausesOf(gate.variable)).forEach(clause -> setTaken(clause, true));
                IntStream.of(gate.fanins).forEach(offer);
            }
        }
        // The gates must be the first variables, but for a constant.
        return taken.cardinality() == formula.clauses()
                && (numbering != Numbering.OUTPUTS_FIRST
                        || definitions.stream().allMatch(gate -> gate.variable <= definitions.size() + 1));
    }

    private int[] clausesOf(int variable) {
        return clausesAt(occurrences.start(variable), occurrences.end(-variable));
    }

    private int[] clausesWith(int literal) {
        return clausesAt(occurrences.start(literal), occurrences.end(literal));
    }

    private int[] clausesAt(int from, int to) {
        return IntStream.range(from, to)
                .map(occurrences::clause)
                .filter(clause -> !taken.get(clause))
                .toArray();
    }

    private @Nullable Definition definition(int variable) {
        int positive = left[Formula.slot(variable)];
        int negative = left[Formula.slot(-variable)];
        if (Math.min(positive, negative) == 1 && Math.max(positive, negative) > TruthTable.MAX_VARIABLES) {
            return wide(positive == 1 ? variable : -variable);
        }
        return positive > 0 && negative > 0 && positive + negative <= MAX_TABLE_CLAUSES ? narrow(variable) : null;
    }

    /** If this literal is an AND: one clause makes it true, and it implies each of that clause's other literals to be false. */
    private @Nullable Definition wide(int head) {
        int single = clausesWith(head)[0];
        if (formula.width(single) - 1 != left[Formula.slot(-head)]) {
            return null;
        }
        int[] fanins = IntStream.of(formula.clause(single))
                .filter(literal -> literal != head)
                .map(literal -> -literal)
                .toArray();
        Set<Integer> implied = IntStream.of(clausesWith(-head))
                .filter(clause -> formula.width(clause) == 2)
                .mapToObj(clause -> IntStream.of(formula.clause(clause)).sum() + head)
                .collect(Collectors.toSet());
        if (!IntStream.of(fanins).allMatch(implied::contains)) {
            return null;
        }
        return head > 0
                ? new Definition(head, fanins, GateType.and(fanins.length), 0)
                : new Definition(
                        -head, IntStream.of(fanins).map(fanin -> -fanin).toArray(), GateType.or(fanins.length), 0);
    }

    /** If under each value of the other variables, the clauses force this one either true or false. */
    private @Nullable Definition narrow(int variable) {
        int[] fanins = new int[TruthTable.MAX_VARIABLES];
        int arity = 0;
        long forcedTrue = 0;
        long forcedFalse = 0;
        for (int at = occurrences.start(variable); at < occurrences.end(-variable); at++) {
            int clause = occurrences.clause(at);
            long restFalse = taken.get(clause) ? 0 : -1;
            for (int p = formula.start(clause); p < formula.end(clause) && restFalse != 0; p++) {
                int other = Math.abs(formula.literal(p));
                int place = 0;
                while (place < arity && fanins[place] != other) {
                    place++;
                }
                if (other != variable) {
                    if (place == fanins.length) {
                        return null;
                    }
                    fanins[place] = other;
                    arity = Math.max(arity, place + 1);
                    restFalse &= TruthTable.of(-Integer.signum(formula.literal(p)) * (place + 1));
                }
            }
            forcedTrue |= at < occurrences.end(variable) ? restFalse : 0;
            forcedFalse |= at < occurrences.end(variable) ? 0 : restFalse;
        }
        return forcedTrue == ~forcedFalse
                ? new Definition(variable, Arrays.copyOf(fanins, arity), null, forcedTrue)
                : null;
    }

    private Found found(Numbering numbering) {
        Circuit circuit = new Circuit(formula.variables());
        int[] signals = new int[formula.variables() + 1];
        IntUnaryOperator signal = literal -> {
            int variable = Math.abs(literal);
            signals[variable] = signals[variable] == 0 ? circuit.addInput() : signals[variable];
            return Circuit.map(signals, literal);
        };
        for (int i = definitions.size() - 1; i >= 0; i--) {
            Definition gate = definitions.get(i);
            int[] fanins = IntStream.of(gate.fanins).map(signal).toArray();
            signals[gate.variable] =
                    gate.wide == null ? circuit.addGate(gate.table, fanins) : circuit.addGate(gate.wide, fanins);
        }
        List<int[]> used = assertions.stream()
                .filter(clause -> signals[Math.abs(clause[0])] != 0)
                .map(clause -> IntStream.of(clause).map(signal).toArray())
                .toList();
        return new Found(circuit, used, numbering, assertions.size() - used.size());
    }
}
