package dev.satstream.generators.circuit;

import dev.satstream.core.Rng;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Makes a new circuit from real ones. A piece is a real circuit whose first gates are cut away, and replaced by the first gates of
 * another. A seam of wires joins this lower part to the upper one. A few gates are mutated too. A circuit that is larger than the
 * real ones is a row of pieces that share inputs, so it is no deeper than they are. Not thread-safe.
 */
final class Crossover {
    private static final int GATES_PER_MUTATION = 24;
    // A large piece is new by its long seam, and each mutation makes a window whose rewrite must be found afresh.
    private static final int MAX_MUTATIONS = 64;
    private static final int NEARBY = 12;
    private static final int INPUTS_PER_SHARED = 3;
    // Of 64 values. A gate that is as rarely true or false as this may look constant by chance.
    private static final int RARE = 4;

    private final List<Source> sources;
    private final Rng rng;
    private final Circuit circuit;
    private long[] values;
    private int[] levels;
    private final IntStream.Builder outputs = IntStream.builder();
    private final List<Integer> earlierInputs = new ArrayList<>();
    private final List<Integer> inputs = new ArrayList<>();
    private int[] fanins = new int[TruthTable.MAX_VARIABLES];
    private int firstOfPiece;
    private int gatesPerMutation;

    private Crossover(List<Source> sources, int gates, Rng rng) {
        this.sources = sources;
        this.rng = rng;
        circuit = new Circuit(gates + gates / 4);
        values = new long[gates + 2];
        levels = new int[values.length];
    }

    /** A circuit of nearly so many gates, whose first piece is of this source. */
    static Circuit of(List<Source> sources, Source first, int gates, Rng rng) {
        Crossover crossover = new Crossover(sources, gates, rng);
        for (int left = gates - crossover.addPiece(first, gates); left > 0; ) {
            left -= crossover.addPiece(crossover.anySource(), left);
        }
        return crossover.circuit.cut(crossover.outputs.build().toArray());
    }

    private Source anySource() {
        return sources.get(rng.nextInt(sources.size()));
    }

    /** Returns its number of gates. */
    private int addPiece(Source upper, int maxGates) {
        earlierInputs.clear();
        earlierInputs.addAll(inputs);
        rng.shuffle(earlierInputs);
        inputs.clear();
        firstOfPiece = circuit.size() + 1;
        int[] gates = IntStream.of(upper.cones(maxGates, rng))
                .filter(upper.circuit::isGate)
                .toArray();
        gatesPerMutation = Math.max(GATES_PER_MUTATION, gates.length / MAX_MUTATIONS);
        Source other = anySource();
        int[] kept = Arrays.copyOfRange(gates, rng.nextInt(Math.min(gates.length / 2, other.gates) + 1), gates.length);
        BitSet read = upper.circuit.readBy(kept);
        int[] cut = IntStream.of(gates)
                .limit(gates.length - kept.length)
                .filter(read::get)
                .toArray();
        int[] images = new int[upper.circuit.size() + 1];
        int[] lower = addLowerPart(other, gates.length - kept.length, cut.length);
        int[] seam = byLevel(Arrays.copyOf(lower, cut.length), levels);
        int[] replaced = byLevel(cut, upper.levels);
        for (int i = 0; i < seam.length; i++) {
            images[replaced[i]] = alike(seam[i], upper.values[replaced[i]]);
        }
        Deque<Integer> lowerInputs = new ArrayDeque<>(inputs);
        read.stream()
                .filter(signal -> !upper.circuit.isGate(signal))
                .forEach(input -> images[input] = lowerInputs.isEmpty() ? input() : lowerInputs.remove());
        for (int gate : kept) {
            images[gate] = addGate(upper, gate, images);
        }
        // Where whole outputs were cut away, the lower part's spare ones stand in for them.
        long lost = IntStream.of(gates)
                .limit(gates.length - kept.length)
                .filter(upper.outputs::get)
                .count();
        IntStream.of(lower).skip(seam.length).limit(lost).forEach(outputs::add);
        IntStream.of(kept)
                .filter(gate -> !read.get(gate) || upper.outputs.get(gate))
                .forEach(gate -> outputs.add(images[gate]));
        return gates.length;
    }

    /** Returns the gates that nothing reads, which would otherwise be lost, and then others until they are enough for the seam. */
    private int[] addLowerPart(Source lower, int gates, int seam) {
        int[] order = lower.cones(gates, rng);
        int[] images = new int[lower.circuit.size() + 1];
        for (int signal : order) {
            images[signal] = lower.circuit.isGate(signal) ? addGate(lower, signal, images) : input();
        }
        BitSet read = lower.circuit.readBy(order);
        rng.shuffle(order);
        int[] unread = IntStream.of(order)
                .filter(signal -> lower.circuit.isGate(signal) && !read.get(signal))
                .toArray();
        return IntStream.concat(
                        IntStream.of(unread),
                        IntStream.of(order)
                                .filter(signal -> lower.circuit.isGate(signal) && read.get(signal))
                                .limit(Math.max(0, seam - unread.length)))
                .map(gate -> images[gate])
                .toArray();
    }

    /** Deep gates take the place of deep ones, or the circuit would be as deep as its two parts together. */
    private static int[] byLevel(int[] gates, int[] levels) {
        return IntStream.of(gates)
                .mapToLong(gate -> (long) levels[gate] << 32 | gate)
                .sorted()
                .mapToInt(key -> (int) key)
                .toArray();
    }

    /** The literal of this signal that leans the same way as the values that it replaces. */
    private int alike(int signal, long replaced) {
        return (Long.bitCount(values[signal]) > Long.SIZE / 2) == (Long.bitCount(replaced) > Long.SIZE / 2)
                ? signal
                : -signal;
    }

    private int input() {
        boolean isShared = !earlierInputs.isEmpty() && rng.nextInt(INPUTS_PER_SHARED) == 0;
        int input = isShared
                ? earlierInputs.remove(earlierInputs.size() - 1)
                : withValue(circuit.addInput(), rng.nextLong());
        inputs.add(input);
        return input;
    }

    private int withValue(int signal, long value) {
        if (signal == values.length) {
            values = Arrays.copyOf(values, 2 * signal);
            levels = Arrays.copyOf(levels, 2 * signal);
        }
        values[signal] = value;
        levels[signal] = circuit.level(signal, levels);
        return signal;
    }

    private int addGate(Source source, int original, int[] images) {
        GateType type = source.circuit.type(original);
        fanins = fanins.length < type.arity ? new int[type.arity] : fanins;
        for (int place = 0; place < type.arity; place++) {
            fanins[place] = Circuit.map(images, source.circuit.fanin(original, place));
        }
        if (rng.nextInt(gatesPerMutation) == 0) {
            int place = rng.nextInt(type.arity);
            mutate(type.arity, place, source.fanouts[Math.abs(source.circuit.fanin(original, place))] > 1);
        }
        int gate = circuit.addGate(type, fanins);
        long value = circuit.evaluate(gate, values);
        // New fanins can make a gate constant, and much of what follows. Inverting one mostly mends that.
        int ones = Long.bitCount(source.values[original]);
        for (int place = 0;
                isConstant(value)
                        && Math.min(ones, Long.SIZE - ones) > RARE
                        && place < Math.min(type.arity, TruthTable.MAX_VARIABLES);
                place++) {
            circuit.invert(gate, place);
            value = circuit.evaluate(gate, values);
        }
        return withValue(gate, value);
    }

    private static boolean isConstant(long value) {
        return value == 0 || value == -1;
    }

    /** Moves a fanin to a signal nearby that is no deeper, if that leaves no gate unread, or else inverts it. */
    private void mutate(int arity, int place, boolean mayMove) {
        int nearby = Math.abs(fanins[place]) + rng.nextInt(2 * NEARBY + 1) - NEARBY;
        boolean isFree = nearby >= firstOfPiece
                && nearby <= circuit.size()
                && levels[nearby] <= levels[Math.abs(fanins[place])]
                && IntStream.range(0, arity).noneMatch(other -> Math.abs(fanins[other]) == nearby);
        fanins[place] = mayMove && isFree ? alike(nearby, Circuit.value(values, fanins[place])) : -fanins[place];
    }
}
