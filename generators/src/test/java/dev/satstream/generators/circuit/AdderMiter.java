package dev.satstream.generators.circuit;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Miters of two adders, by an encoder that is written apart from the generator. */
final class AdderMiter {
    /** The gates that the encoder has. */
    enum Gates {
        /** ANDs of two, with XOR gates and one clause for the outputs. */
        AND,
        /** Nothing but ANDs of two and a unit, as a converter of AIGER writes. */
        AIG,
        /** Wide ANDs and ORs, XOR, if-then-else and inverters. */
        MIXED,
        /** Sums and carries as gates of three inputs. */
        TABLES
    }

    private final Gates gates;
    private final List<int[]> clauses = new ArrayList<>();
    private int variables;

    private AdderMiter(Gates gates) {
        this.gates = gates;
    }

    /** Half of them have a wrong carry. */
    static List<Instance> formulas(Gates gates, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> of(gates, 7 + i % 5, i % 2 == 0))
                .toList();
    }

    static Instance of(Gates gates, int bits, boolean isBuggy) {
        AdderMiter miter = new AdderMiter(gates);
        miter.variables = 2 * bits + 1;
        int[] first = miter.adder(bits, false, -1);
        int[] second = miter.adder(bits, true, isBuggy ? bits / 2 : -1);
        int[] differences = IntStream.range(0, first.length)
                .map(i ->
                        gates == Gates.AND ? miter.table(0b0110, first[i], second[i]) : miter.xor(first[i], second[i]))
                .toArray();
        miter.clauses.add(gates == Gates.AND ? differences : new int[] {miter.or(differences)});
        return Instance.uncertified(Formula.of(miter.variables, miter.clauses), isBuggy ? Label.SAT : Label.UNSAT);
    }

    /** The sum, and whether it is all ones. */
    private int[] adder(int bits, boolean chooses, int bug) {
        int[] outputs = new int[bits + 1];
        int carry = 2 * bits + 1;
        for (int i = 0; i < bits; i++) {
            int a = 2 * i + 1;
            int b = 2 * i + 2;
            int half = gates == Gates.TABLES && !chooses ? 0 : xor(a, b);
            outputs[i] = half == 0 ? table(0b10010110, a, b, carry) : xor(half, carry);
            if (i + 1 < bits) {
                int given = i == bug ? not(a) : a;
                carry = half == 0
                        ? table(0b11101000, a, b, carry)
                        : chooses ? choose(half, carry, given) : or(and(a, b), and(half, carry));
            }
        }
        outputs[bits] = and(Arrays.copyOf(outputs, bits));
        return outputs;
    }

    private boolean isNarrow() {
        return gates == Gates.AND || gates == Gates.AIG;
    }

    private int not(int a) {
        return gates == Gates.MIXED ? table(0b01, a) : -a;
    }

    private int and(int... inputs) {
        return isNarrow()
                ? IntStream.of(inputs).reduce((a, b) -> junction(1, a, b)).orElseThrow()
                : junction(1, inputs);
    }

    private int or(int... inputs) {
        return isNarrow() ? -and(IntStream.of(inputs).map(input -> -input).toArray()) : junction(-1, inputs);
    }

    private int junction(int sign, int... inputs) {
        int gate = ++variables;
        IntStream.of(inputs).forEach(input -> clauses.add(new int[] {-sign * gate, sign * input}));
        clauses.add(
                IntStream.concat(IntStream.of(sign * gate), IntStream.of(inputs).map(input -> -sign * input))
                        .toArray());
        return gate;
    }

    private int xor(int a, int b) {
        return isNarrow() ? and(or(a, b), -and(a, b)) : table(0b0110, a, b);
    }

    private int choose(int condition, int then, int otherwise) {
        return isNarrow()
                ? or(and(condition, then), and(-condition, otherwise))
                : table(0b11011000, condition, then, otherwise);
    }

    /** A clause for each row. */
    private int table(int rows, int... inputs) {
        int gate = ++variables;
        for (int row = 0; row < 1 << inputs.length; row++) {
            int bits = row;
            clauses.add(IntStream.rangeClosed(0, inputs.length)
                    .map(i -> i == inputs.length
                            ? ((rows >> bits & 1) == 1 ? gate : -gate)
                            : (bits >> i & 1) == 1 ? -inputs[i] : inputs[i])
                    .toArray());
        }
        return gate;
    }

    /** Whether the inputs come first, and each later variable has one value that its clauses allow. The last clause asserts the output. */
    static boolean isWholeCircuit(Formula formula) {
        Map<Integer, List<int[]>> byGate = IntStream.range(0, formula.clauses() - 1)
                .mapToObj(formula::clause)
                .collect(Collectors.groupingBy(
                        clause -> IntStream.of(clause).map(Math::abs).max().orElseThrow()));
        Rng rng = new Rng(0);
        for (int trial = 0; trial < 16; trial++) {
            boolean[] values = new boolean[formula.variables() + 1];
            for (int v = 1; v < values.length; v++) {
                int allowed = 0;
                boolean chosen = rng.nextBoolean();
                for (boolean value : new boolean[] {false, true}) {
                    values[v] = value;
                    if (byGate.containsKey(v)
                            && byGate.get(v).stream()
                                    .allMatch(clause ->
                                            IntStream.of(clause).anyMatch(l -> values[Math.abs(l)] == l > 0))) {
                        allowed++;
                        chosen = value;
                    }
                }
                if (allowed != (v > formula.variables() - byGate.size() ? 1 : 0)) {
                    return false;
                }
                values[v] = chosen;
            }
        }
        return true;
    }
}
