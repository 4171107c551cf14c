package dev.satstream.generators.circuit;

import dev.satstream.core.Formula;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A circuit that asserts that two others, over the same inputs, differ in some output.
 *
 * @param sides the two circuits
 * @param comparator the gates above them
 * @param sharesGates whether some gate belongs to both sides
 */
record Miter(GateFinder.Found found, List<Circuit> sides, List<GateType> comparator, boolean sharesGates) {
    // An XOR of NAND gates and inverters has no more.
    private static final int MAX_XOR_GATES = 8;

    /** Two signals that are compared. */
    private record Pair(int first, int second) {}

    static Optional<Miter> of(Formula formula) {
        return GateFinder.find(formula).flatMap(Miter::of);
    }

    static Optional<Miter> of(GateFinder.Found found) {
        Circuit circuit = found.circuit();
        // A unit on an input makes it a constant.
        List<int[]> assertions = found.assertions().stream()
                .filter(clause -> circuit.isGate(Math.abs(clause[0])))
                .toList();
        List<Pair> pairs = assertions.size() == 1 ? pairs(circuit, assertions.get(0)) : List.of();
        if (pairs.isEmpty()) {
            return Optional.empty();
        }
        // The deepest outputs have most of the gates, by which the others' sides are told.
        int[] levels = circuit.levels();
        int[][] outputs = sidesOf(
                circuit,
                pairs.stream()
                        .sorted(Comparator.comparingInt(pair -> -levels[pair.first] - levels[pair.second]))
                        .toList());
        BitSet both = circuit.cone(outputs[0]);
        BitSet either = circuit.cone(outputs[1]);
        both.and(either);
        either.or(circuit.cone(outputs[0]));
        List<Circuit> sides = Stream.of(outputs)
                .map(own -> IntStream.of(own).filter(circuit::isGate).distinct().toArray())
                .filter(own -> own.length > 0)
                .map(circuit::cut)
                .toList();
        long sharedInputs =
                both.stream().filter(signal -> !circuit.isGate(signal)).count();
        // An XOR of two unrelated circuits is a parity, and no comparison.
        if (sides.size() < 2 || sides.stream().allMatch(side -> 2 * sharedInputs <= side.inputs())) {
            return Optional.empty();
        }
        BitSet above = circuit.cone(assertions.get(0));
        above.andNot(either);
        return Optional.of(new Miter(
                found,
                sides,
                above.stream().filter(circuit::isGate).mapToObj(circuit::type).toList(),
                both.cardinality() > sharedInputs));
    }

    /** The XORs whose OR this clause is. None if half of its terms are something else. */
    private static List<Pair> pairs(Circuit circuit, int[] clause) {
        List<Pair> pairs = new ArrayList<>();
        Deque<Integer> terms = IntStream.of(clause).boxed().collect(Collectors.toCollection(ArrayDeque::new));
        BitSet seen = new BitSet();
        int others = 0;
        while (!terms.isEmpty()) {
            int term = terms.pop();
            int gate = Math.abs(term);
            if (!seen.get(gate)) {
                seen.set(gate);
                others += circuit.isGate(gate) && split(circuit, term, pairs, terms) ? 0 : 1;
            }
        }
        return pairs.size() > others ? pairs : List.of();
    }

    /** Writes a term as an OR of XORs and of further terms, if it is one. */
    private static boolean split(Circuit circuit, int term, List<Pair> pairs, Deque<Integer> terms) {
        int gate = Math.abs(term);
        GateType type = circuit.type(gate);
        Optional<Pair> xor = type.arity == 2 ? asXor(circuit, gate) : Optional.empty();
        if (xor.isPresent()) {
            return pairs.add(xor.get());
        }
        if (type.kind == GateType.Kind.TABLE) {
            return splitTable(circuit, gate, term > 0 ? type.table : ~type.table, pairs, terms);
        }
        boolean isOr = type.arity == 1 || (type.kind == GateType.Kind.OR) == (term > 0);
        IntStream.range(0, isOr ? type.arity : 0)
                .forEach(place -> terms.push(Integer.signum(term) * circuit.fanin(gate, place)));
        return isOr;
    }

    /** Opens the latest of the gates below, again and again, until two signals are left whose XOR the gate is. */
    private static Optional<Pair> asXor(Circuit circuit, int gate) {
        TreeSet<Integer> leaves = new TreeSet<>(List.of(gate));
        for (int opened = 0;
                opened < MAX_XOR_GATES && circuit.isGate(leaves.last()) && circuit.arity(leaves.last()) <= 2;
                opened++) {
            int top = leaves.last();
            leaves.remove(top);
            IntStream.range(0, circuit.arity(top)).forEach(place -> leaves.add(Math.abs(circuit.fanin(top, place))));
            if (leaves.size() == 2) {
                long table = table(circuit, gate, leaves.first(), leaves.last());
                if (TruthTable.isLinearIn(table, 1) && TruthTable.isLinearIn(table, 2)) {
                    return Optional.of(new Pair(leaves.first(), leaves.last()));
                }
            }
        }
        return Optional.empty();
    }

    private static long table(Circuit circuit, int literal, int first, int second) {
        int signal = Math.abs(literal);
        if (signal == first || signal == second) {
            return TruthTable.of(Integer.signum(literal) * (signal == first ? 1 : 2));
        }
        long a = table(circuit, circuit.fanin(signal, 0), first, second);
        long b = circuit.arity(signal) == 1 ? a : table(circuit, circuit.fanin(signal, 1), first, second);
        long own = 0;
        for (int row = 0; row < 4; row++) {
            own |= -(circuit.type(signal).table >> row & 1) & ((row & 1) == 0 ? ~a : a) & (row < 2 ? ~b : b);
        }
        return literal > 0 ? own : ~own;
    }

    /** A mapper packs XORs and ORs into one gate, and with them at times the last gate of an output. */
    private static boolean splitTable(Circuit circuit, int gate, long table, List<Pair> pairs, Deque<Integer> terms) {
        IntUnaryOperator fanin = input -> Integer.signum(input) * circuit.fanin(gate, Math.abs(input) - 1);
        int arity = circuit.arity(gate);
        long rest = table;
        for (int a = -arity; a <= arity && rest != 0; a++) {
            if (a != 0 && TruthTable.implies(TruthTable.of(a), rest)) {
                terms.push(fanin.applyAsInt(a));
                rest = TruthTable.cofactor(rest, -a);
            }
            for (int b = Math.abs(a) + 1; a != 0 && b <= arity; b++) {
                if (TruthTable.implies(TruthTable.of(a) ^ TruthTable.of(b), rest)) {
                    pairs.add(new Pair(Math.abs(fanin.applyAsInt(a)), Math.abs(fanin.applyAsInt(b))));
                    rest = TruthTable.cofactor(TruthTable.cofactor(rest, a), b);
                }
            }
        }
        for (int a = 1; a <= arity; a++) {
            if (TruthTable.isLinearIn(rest, a)) {
                for (int b = 1; b <= arity; b++) {
                    if (b != a && TruthTable.dependsOn(rest, b)) {
                        pairs.add(new Pair(Math.abs(fanin.applyAsInt(a)), Math.abs(fanin.applyAsInt(b))));
                    }
                }
                return true;
            }
        }
        return rest == 0;
    }

    /** An output goes to the side that has more of its gates already. Each gate is looked at once for each side. */
    private static int[][] sidesOf(Circuit circuit, List<Pair> pairs) {
        List<BitSet> cones = List.of(new BitSet(), new BitSet());
        int[][] outputs = new int[2][pairs.size()];
        for (int i = 0; i < pairs.size(); i++) {
            Pair pair = pairs.get(i);
            boolean isSwapped = leaning(circuit, pair.first, cones) < leaning(circuit, pair.second, cones);
            outputs[0][i] = isSwapped ? pair.second : pair.first;
            outputs[1][i] = isSwapped ? pair.first : pair.second;
            for (int side = 0; side < 2; side++) {
                BitSet cone = cones.get(side);
                cone.or(below(circuit, outputs[side][i], cone::get));
            }
        }
        return outputs;
    }

    /** Of the gates at which a signal's cone meets the sides, how many more are the first side's. */
    private static int leaning(Circuit circuit, int signal, List<BitSet> cones) {
        return below(
                        circuit,
                        signal,
                        gate -> cones.get(0).get(gate) || cones.get(1).get(gate))
                .stream()
                .map(gate ->
                        Boolean.compare(cones.get(0).get(gate), cones.get(1).get(gate)))
                .sum();
    }

    /** The gates of a signal's cone, down to the first that are known. */
    private static BitSet below(Circuit circuit, int signal, IntPredicate isKnown) {
        BitSet gates = new BitSet();
        Deque<Integer> open = new ArrayDeque<>(List.of(signal));
        while (!open.isEmpty()) {
            int gate = open.pop();
            if (circuit.isGate(gate) && !gates.get(gate)) {
                gates.set(gate);
                IntStream.range(0, isKnown.test(gate) ? 0 : circuit.arity(gate))
                        .forEach(place -> open.push(Math.abs(circuit.fanin(gate, place))));
            }
        }
        return gates;
    }
}
