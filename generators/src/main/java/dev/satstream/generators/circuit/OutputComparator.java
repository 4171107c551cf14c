package dev.satstream.generators.circuit;

import dev.satstream.generators.structure.ClauseList;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.IntStream;

/** Adds the gates that tell whether two circuits differ in some output, and the lemmas which show that equal ones do not. */
final class OutputComparator {
    private static final GateType TWO_XORS =
            GateType.of(4, (TruthTable.of(1) ^ TruthTable.of(2)) | (TruthTable.of(3) ^ TruthTable.of(4)));

    private OutputComparator() {}

    /** Returns the clause that asserts a difference. It is empty if each output is its own image. */
    static int[] add(Circuit circuit, int[] images, Style style, ClauseList lemmas) {
        Style.Gates gates = style.comparator();
        int[] outputs = circuit.outputs;
        int[] compared = IntStream.range(0, outputs.length)
                .filter(i -> outputs[i] != images[i])
                .toArray();
        Deque<Integer> differences = new ArrayDeque<>();
        for (int i = 0; i < compared.length; i++) {
            int output = outputs[compared[i]];
            int image = images[compared[i]];
            int difference;
            if (gates.tableWidth() >= TWO_XORS.arity && i + 1 < compared.length) {
                int next = outputs[compared[++i]];
                difference = circuit.addGate(TWO_XORS, output, image, next, images[compared[i]]);
                lemmas.addClause(-difference, output, next);
                lemmas.addClause(-difference, output);
                lemmas.addClause(-difference, next);
            } else {
                difference = xor(circuit, output, image, gates);
                lemmas.addClause(-difference, output);
            }
            lemmas.addClause(-difference);
            differences.add(difference);
        }
        lemmas.addClause();
        while (!style.oneClause() && differences.size() > 1) {
            int[] some = IntStream.generate(differences::remove)
                    .limit(Math.min(gates.width(), differences.size()))
                    .toArray();
            differences.add(or(circuit, gates, some));
        }
        return differences.stream().mapToInt(Integer::intValue).toArray();
    }

    private static int xor(Circuit circuit, int a, int b, Style.Gates gates) {
        return gates.xor() || gates.tableWidth() > 0
                ? circuit.addGate(GateType.XOR, a, b)
                : or(circuit, gates, circuit.addGate(GateType.AND2, a, -b), circuit.addGate(GateType.AND2, -a, b));
    }

    private static int or(Circuit circuit, Style.Gates gates, int... literals) {
        return gates.or()
                ? circuit.addGate(GateType.or(literals.length), literals)
                : -circuit.addGate(
                        GateType.and(literals.length),
                        IntStream.of(literals).map(literal -> -literal).toArray());
    }
}
