package dev.satstream.generators.circuit;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A gate with some of the gates below it, which only read each other and the window's leaves. It is used again for each gate. Not thread-safe. */
final class Window {
    static final int MAX_LEAVES = 16;
    private static final int MAX_GATES = 20;

    private final Circuit circuit;
    private final int[] fanouts;
    // For each signal, how many of the window's gates read it.
    private final int[] readers;
    private final boolean[] isInside;
    private final int[] leaves = new int[MAX_LEAVES + TruthTable.MAX_VARIABLES];
    private final int[] gates = new int[MAX_GATES];
    private int leafCount;
    private int gateCount;
    // A signal's literal in the window's own numbering, and the reverse.
    private final int[] locals;
    private final int[] signals = new int[1 + leaves.length + MAX_GATES];
    private final int[] shape = new int[2 + MAX_GATES * (3 + TruthTable.MAX_VARIABLES)];
    private int shapeSize;
    private int numberedLeaves;
    private int numberedGates;

    Window(Circuit circuit) {
        this.circuit = circuit;
        fanouts = circuit.fanouts();
        readers = new int[circuit.size() + 1];
        isInside = new boolean[circuit.size() + 1];
        locals = new int[circuit.size() + 1];
    }

    /** Begins anew, with this gate alone. It must be narrow. */
    void start(int root) {
        for (int i = 0; i < leafCount + gateCount; i++) {
            int signal = i < leafCount ? leaves[i] : gates[i - leafCount];
            readers[signal] = 0;
            isInside[signal] = false;
            locals[signal] = 0;
        }
        leafCount = 0;
        gateCount = 0;
        take(root);
    }

    private void take(int gate) {
        gates[gateCount++] = gate;
        isInside[gate] = true;
        for (int place = 0; place < circuit.arity(gate); place++) {
            int fanin = Math.abs(circuit.fanin(gate, place));
            if (readers[fanin]++ == 0) {
                leaves[leafCount++] = fanin;
            }
        }
    }

    /**
     * Takes in leaves for as long as there is room.
     *
     * @param shared how many of them may be read from outside too. Their logic then stands twice in the new circuit.
     */
    void grow(int maxLeaves, int shared) {
        int sharedLeft = shared;
        for (int i = 0; i < leafCount && gateCount < MAX_GATES; i++) {
            int leaf = leaves[i];
            boolean isOwn = readers[leaf] == fanouts[leaf];
            if (circuit.isGate(leaf)
                    && (isOwn || sharedLeft > 0)
                    && circuit.type(leaf).isNarrow()
                    && leafCount - 1 + newLeaves(leaf) <= maxLeaves) {
                sharedLeft -= isOwn ? 0 : 1;
                System.arraycopy(leaves, i + 1, leaves, i, --leafCount - i);
                take(leaf);
                i = -1;
            }
        }
    }

    private int newLeaves(int gate) {
        int count = 0;
        for (int place = 0; place < circuit.arity(gate); place++) {
            if (readers[Math.abs(circuit.fanin(gate, place))] == 0) {
                count++;
            }
        }
        return count;
    }

    int gates() {
        return gateCount;
    }

    /** A variant, the number of leaves, and then each gate's arity, table and fanins. Windows that differ only in their leaves have the same. */
    int[] shape(int variant) {
        shape[0] = variant;
        shape[1] = leafCount;
        shapeSize = 2;
        numberedLeaves = 0;
        numberedGates = 0;
        number(gates[0]);
        return Arrays.copyOf(shape, shapeSize);
    }

    private void number(int gate) {
        for (int place = 0; place < circuit.arity(gate); place++) {
            int fanin = circuit.fanin(gate, place);
            int signal = Math.abs(fanin);
            if (locals[signal] == 0 && isInside[signal]) {
                number(signal);
            } else if (locals[signal] == 0) {
                signals[++numberedLeaves] = fanin;
                locals[signal] = Integer.signum(fanin) * numberedLeaves;
            }
        }
        locals[gate] = leafCount + ++numberedGates;
        signals[locals[gate]] = gate;
        GateType type = circuit.type(gate);
        shape[shapeSize++] = type.arity;
        shape[shapeSize++] = (int) (type.table >> 32);
        shape[shapeSize++] = (int) type.table;
        for (int place = 0; place < type.arity; place++) {
            shape[shapeSize++] = Circuit.map(locals, circuit.fanin(gate, place));
        }
    }

    /** The literal that each signal of the last shape stands for, in an array of this length. */
    int[] signals(int length) {
        return Arrays.copyOf(signals, length);
    }

    static Circuit circuitOf(int[] shape) {
        Circuit local = new Circuit(Rewrite.MAX_SIGNALS / 4);
        IntStream.range(0, shape[1]).forEach(leaf -> local.addInput());
        for (int at = 2; at < shape.length; at += 3 + shape[at]) {
            long table = (long) shape[at + 1] << 32 | (shape[at + 2] & 0xFFFFFFFFL);
            local.addGate(GateType.of(shape[at], table), Arrays.copyOfRange(shape, at + 3, at + 3 + shape[at]));
        }
        return local;
    }
}
