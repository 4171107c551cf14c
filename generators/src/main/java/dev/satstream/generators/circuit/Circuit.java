package dev.satstream.generators.circuit;

import static java.util.Objects.requireNonNull;

import dev.satstream.generators.structure.ClauseList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gates in topological order. Each input and each gate is a signal, signals count from 1, and a literal is a signed signal. No gate
 * reads a signal twice. A circuit only grows, and may be shared between threads once it has stopped.
 */
final class Circuit {
    // Null for an input.
    private @Nullable GateType[] types;
    private int[] starts;
    private int[] fanins;
    private int size;
    /** Literals. */
    int[] outputs = {};

    Circuit(int expected) {
        types = new GateType[expected + 2];
        starts = new int[expected + 3];
        fanins = new int[2 * expected + 8];
    }

    int size() {
        return size;
    }

    int inputs() {
        return (int)
                IntStream.rangeClosed(1, size).filter(signal -> !isGate(signal)).count();
    }

    Stream<GateType> gates() {
        return IntStream.rangeClosed(1, size).filter(this::isGate).mapToObj(this::type);
    }

    boolean isGate(int signal) {
        return types[signal] != null;
    }

    GateType type(int gate) {
        return requireNonNull(types[gate]);
    }

    int arity(int signal) {
        return starts[signal + 1] - starts[signal];
    }

    /** Counted from 0. */
    int fanin(int gate, int place) {
        return fanins[starts[gate] + place];
    }

    void invert(int gate, int place) {
        fanins[starts[gate] + place] *= -1;
    }

    int addInput() {
        return append(null, 0);
    }

    /** Takes as many of the literals as the type has inputs. */
    int addGate(GateType type, int... literals) {
        int gate = append(type, type.arity);
        System.arraycopy(literals, 0, fanins, starts[gate], type.arity);
        return gate;
    }

    /** The gate of this function, as an AND or an OR of literals if it is one. */
    int addGate(long table, int[] literals) {
        int arity = literals.length;
        for (long rare : new long[] {table, ~table}) {
            if (Long.bitCount(rare) == Long.SIZE >> arity) {
                int row = Long.numberOfTrailingZeros(rare);
                int[] signed = new int[arity];
                Arrays.setAll(signed, i -> ((row >> i & 1) == 1) == (rare == table) ? literals[i] : -literals[i]);
                return addGate(rare == table ? GateType.and(arity) : GateType.or(arity), signed);
            }
        }
        return addGate(GateType.of(arity, table), literals);
    }

    private int append(@Nullable GateType type, int arity) {
        if (++size == types.length) {
            types = Arrays.copyOf(types, 2 * size);
            starts = Arrays.copyOf(starts, 2 * size + 1);
        }
        types[size] = type;
        starts[size + 1] = starts[size] + arity;
        if (starts[size + 1] > fanins.length) {
            fanins = Arrays.copyOf(fanins, 2 * starts[size + 1]);
        }
        return size;
    }

    /** Adds a gate like another circuit's, over the literals that its fanins stand for here. */
    int addLike(Circuit other, int gate, int[] images) {
        int own = append(other.type(gate), other.arity(gate));
        for (int place = 0; place < other.arity(gate); place++) {
            fanins[starts[own] + place] = map(images, other.fanin(gate, place));
        }
        return own;
    }

    /** A literal under a map of signals to literals. */
    static int map(int[] images, int literal) {
        return literal > 0 ? images[literal] : -images[-literal];
    }

    /** A literal's values in 64 simulations at once. */
    static long value(long[] values, int literal) {
        return values[Math.abs(literal)] ^ (literal >> 31);
    }

    /** From the values of its fanins. */
    long evaluate(int gate, long[] values) {
        GateType type = type(gate);
        int first = starts[gate];
        if (type.kind != GateType.Kind.TABLE) {
            long inverted = type.kind == GateType.Kind.OR ? -1 : 0;
            long all = -1;
            for (int place = 0; place < type.arity; place++) {
                all &= value(values, fanins[first + place]) ^ inverted;
            }
            return all ^ inverted;
        }
        long forced = 0;
        for (int[] clause : type.clauses) {
            long restFalse = clause[0] > 0 ? -1 : 0;
            for (int i = 1; i < clause.length && restFalse != 0; i++) {
                restFalse &= ~value(values, Integer.signum(clause[i]) * fanins[first + Math.abs(clause[i]) - 1]);
            }
            forced |= restFalse;
        }
        return forced;
    }

    /** Each signal's values under 64 inputs at once. */
    long[] simulate(LongSupplier inputs) {
        long[] values = new long[size + 1];
        for (int signal = 1; signal <= size; signal++) {
            values[signal] = isGate(signal) ? evaluate(signal, values) : inputs.getAsLong();
        }
        return values;
    }

    /** How many gates and outputs read each signal. */
    int[] fanouts() {
        int[] fanouts = new int[size + 1];
        for (int p = 0; p < starts[size + 1]; p++) {
            fanouts[Math.abs(fanins[p])]++;
        }
        for (int output : outputs) {
            fanouts[Math.abs(output)]++;
        }
        return fanouts;
    }

    /** The signals that these read. */
    BitSet readBy(int[] signals) {
        BitSet read = new BitSet(size + 1);
        for (int signal : signals) {
            for (int p = starts[signal]; p < starts[signal + 1]; p++) {
                read.set(Math.abs(fanins[p]));
            }
        }
        return read;
    }

    /** The most gates on a path that ends in this signal, from the levels of its fanins. */
    int level(int signal, int[] levels) {
        int level = 0;
        for (int p = starts[signal]; p < starts[signal + 1]; p++) {
            level = Math.max(level, 1 + levels[Math.abs(fanins[p])]);
        }
        return level;
    }

    int[] levels() {
        int[] levels = new int[size + 1];
        Arrays.setAll(levels, signal -> level(signal, levels));
        return levels;
    }

    int depth() {
        return IntStream.of(levels()).max().orElseThrow();
    }

    /** The signals that these literals depend on, and their own. */
    BitSet cone(int... roots) {
        BitSet cone = new BitSet(size + 1);
        for (int root : roots) {
            cone.set(Math.abs(root));
        }
        for (int gate = cone.previousSetBit(size); gate > 0; gate = cone.previousSetBit(gate - 1)) {
            for (int place = 0; place < arity(gate); place++) {
                cone.set(Math.abs(fanin(gate, place)));
            }
        }
        return cone;
    }

    /** A circuit of these outputs and what they depend on, with its inputs first. */
    Circuit cut(int... roots) {
        BitSet cone = cone(roots);
        // There is room for the other side of a miter.
        Circuit cut = new Circuit(5 * cone.cardinality() / 2);
        int[] images = new int[size + 1];
        for (int signal = cone.nextSetBit(0); signal > 0; signal = cone.nextSetBit(signal + 1)) {
            images[signal] = isGate(signal) ? 0 : cut.addInput();
        }
        for (int signal = cone.nextSetBit(0); signal > 0; signal = cone.nextSetBit(signal + 1)) {
            images[signal] = isGate(signal) ? cut.addLike(this, signal, images) : images[signal];
        }
        cut.outputs = IntStream.of(roots).map(root -> map(images, root)).toArray();
        return cut;
    }

    /** Adds a gate's clauses, with each signal under its number. */
    void write(int gate, int[] numbers, ClauseList out) {
        GateType type = type(gate);
        for (int[] clause : type.clauses) {
            out.add(clause[0] > 0 ? numbers[gate] : -numbers[gate]);
            for (int i = 1; i < clause.length; i++) {
                int literal = map(numbers, fanin(gate, Math.abs(clause[i]) - 1));
                out.add(clause[i] > 0 ? literal : -literal);
            }
            out.endClause();
        }
    }
}
