package dev.satstream.generators.circuit;

import dev.satstream.core.Rng;
import dev.satstream.generators.family.Ranges;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A real circuit that new ones are made from. Immutable. */
final class Source {
    final Circuit circuit;
    final int gates;
    final int[] fanouts;
    final int[] levels;
    final BitSet outputs = new BitSet();
    /** Under 64 random inputs, which show whether a signal is mostly true or mostly false. */
    final long[] values;

    Source(Circuit circuit) {
        this.circuit = circuit;
        gates = circuit.size() - circuit.inputs();
        fanouts = circuit.fanouts();
        levels = circuit.levels();
        IntStream.of(circuit.outputs).forEach(output -> outputs.set(Math.abs(output)));
        values = circuit.simulate(new Rng(0)::nextLong);
    }

    /** Lines on their sizes and gates. */
    static List<String> describe(List<Source> sources) {
        Map<String, Long> kinds = sources.stream()
                .flatMap(source -> source.circuit.gates())
                .collect(Collectors.groupingBy(GateType::describe, TreeMap::new, Collectors.counting()));
        long gates = kinds.values().stream().mapToLong(Long::longValue).sum();
        return List.of(
                "circuits   " + sources.size() + ", with " + range(sources, Circuit::inputs) + " inputs, "
                        + range(sources, circuit -> circuit.outputs.length) + " outputs and "
                        + range(sources, circuit -> circuit.size() - circuit.inputs()) + " gates, "
                        + range(sources, Circuit::depth)
                        + " deep",
                "gates      "
                        + kinds.entrySet().stream()
                                .sorted(Map.Entry.<String, Long>comparingByValue()
                                        .reversed())
                                .filter(kind -> 100 * kind.getValue() >= gates)
                                .map(kind -> Math.round(100.0 * kind.getValue() / gates) + "% " + kind.getKey())
                                .collect(Collectors.joining(", ")));
    }

    private static String range(List<Source> sources, ToIntFunction<Circuit> measure) {
        return Ranges.of(sources.stream().map(source -> source.circuit).mapToInt(measure));
    }

    /**
     * The signals in the cones of the outputs, which are taken in random order, up to a number of gates. Each comes after its fanins,
     * so any first part of the list is a whole circuit.
     */
    int[] cones(int maxGates, Rng rng) {
        int[] roots = circuit.outputs.clone();
        rng.shuffle(roots);
        int[] order = new int[circuit.size()];
        // For each signal, how many of its fanins have been entered; -1 once it is in the list.
        int[] entered = new int[circuit.size() + 1];
        int[] stack = new int[circuit.size()];
        int turn = rng.nextInt(2);
        int count = 0;
        int gates = 0;
        for (int output : roots) {
            stack[0] = Math.abs(output);
            for (int height = entered[stack[0]] < 0 ? 0 : 1; height > 0 && gates < maxGates; ) {
                int signal = stack[height - 1];
                int arity = circuit.arity(signal);
                if (entered[signal] == arity) {
                    entered[signal] = -1;
                    order[count++] = signal;
                    if (arity > 0) {
                        gates++;
                    }
                    height--;
                } else {
                    int place = entered[signal]++;
                    int fanin = Math.abs(circuit.fanin(signal, turn == 0 ? place : arity - 1 - place));
                    if (entered[fanin] >= 0) {
                        stack[height++] = fanin;
                    }
                }
            }
        }
        return Arrays.copyOf(order, count);
    }
}
