package dev.satstream.generators.circuit;

import dev.satstream.core.Rng;
import dev.satstream.generators.structure.ClauseList;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Adds a second, equal circuit to a first. The first is covered with windows from the outputs down, and each window gets other logic.
 * A window's lemmas show its two roots to be equal, given that its leaves are. So the proof is linear in the circuit. Not thread-safe.
 */
final class Resynthesis {
    private final Circuit circuit;
    private final int size;
    // For a window's root: its rewrite, and what that one's signals stand for.
    private final @Nullable Rewrite[] rewrites;
    private final int[][] signals;
    private final BitSet needed = new BitSet();
    private final boolean[] copied;
    private final int[] images;
    private final ClauseList lemmas;

    private Resynthesis(Circuit circuit, ClauseList lemmas) {
        this.circuit = circuit;
        this.lemmas = lemmas;
        size = circuit.size();
        rewrites = new Rewrite[size + 1];
        signals = new int[size + 1][];
        images = new int[size + 1];
        copied = new boolean[size + 1];
    }

    /** Returns the second circuit's literal for each output. Where the sides share their gates, it may be the output itself. */
    static int[] add(Circuit circuit, Rewrites known, Effort effort, boolean sharesGates, ClauseList lemmas, Rng rng) {
        Resynthesis resynthesis = new Resynthesis(circuit, lemmas);
        resynthesis.cover(known, effort, rng);
        resynthesis.build(sharesGates);
        return IntStream.of(circuit.outputs)
                .map(output -> Circuit.map(resynthesis.images, output))
                .toArray();
    }

    private void cover(Rewrites known, Effort effort, Rng rng) {
        Window window = new Window(circuit);
        IntStream.of(circuit.outputs).forEach(output -> needed.set(Math.abs(output)));
        for (int gate = needed.previousSetBit(size);
                gate > 0 && circuit.isGate(gate);
                gate = needed.previousSetBit(gate - 1)) {
            GateType type = circuit.type(gate);
            Rewrite rewrite = null;
            if (type.isNarrow() && effort.rewrites(rng)) {
                window.start(gate);
                window.grow(effort.maxLeaves(), effort.sharedGates(rng));
                rewrite = window.gates() > 1 ? known.any(window, rng).orElse(null) : null;
            }
            copied[gate] = rewrite == null;
            if (rewrite == null && type.kind == GateType.Kind.TABLE) {
                window.start(gate);
                rewrite = known.copy(window);
            }
            if (rewrite == null) {
                for (int place = 0; place < type.arity; place++) {
                    needed.set(Math.abs(circuit.fanin(gate, place)));
                }
            } else {
                rewrites[gate] = rewrite;
                signals[gate] = window.signals(rewrite.local().size() + 1);
                for (int leaf = 1; leaf <= rewrite.leaves(); leaf++) {
                    if ((rewrite.usedLeaves() >> leaf & 1) == 1) {
                        needed.set(Math.abs(signals[gate][leaf]));
                    }
                }
            }
        }
    }

    private void build(boolean sharesGates) {
        int[] localImages = new int[Rewrite.MAX_SIGNALS + 1];
        for (int signal = needed.nextSetBit(0); signal > 0; signal = needed.nextSetBit(signal + 1)) {
            Rewrite rewrite = rewrites[signal];
            if (!circuit.isGate(signal) || (sharesGates && copied[signal] && readsSharedOnly(signal))) {
                images[signal] = signal;
            } else if (rewrite == null) {
                // Unit propagation alone shows that two ANDs, or two ORs, of equal fanins are equal.
                images[signal] = circuit.addLike(circuit, signal, images);
                lemmas.addClause(-signal, images[signal]);
                lemmas.addClause(signal, -images[signal]);
            } else {
                images[signal] = apply(rewrite, signals[signal], localImages);
            }
        }
    }

    private boolean readsSharedOnly(int gate) {
        for (int place = 0; place < circuit.arity(gate); place++) {
            if (Circuit.map(images, circuit.fanin(gate, place)) != circuit.fanin(gate, place)) {
                return false;
            }
        }
        return true;
    }

    /** The new gates read the leaves' images. The lemmas name the leaves themselves, since propagation goes from one to the other. */
    private int apply(Rewrite rewrite, int[] own, int[] localImages) {
        for (int leaf = 1; leaf <= rewrite.leaves(); leaf++) {
            localImages[leaf] = Circuit.map(images, own[leaf]);
        }
        for (int gate = rewrite.root() + 1; gate < own.length; gate++) {
            own[gate] = circuit.addLike(rewrite.local(), gate, localImages);
            localImages[gate] = own[gate];
        }
        for (int literal : rewrite.lemmas()) {
            if (literal == 0) {
                lemmas.endClause();
            } else {
                lemmas.add(Circuit.map(own, literal));
            }
        }
        return Circuit.map(own, rewrite.image());
    }
}
