package dev.satstream.generators.circuit;

import dev.satstream.core.Rng;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Other logic for a window, with the proof that it is equal. Immutable.
 *
 * @param local the window's leaves, then its gates up to the root, and then the new gates
 * @param image the new literal that equals the root
 * @param lemmas over the local signals, each ended by 0. They hold for any signals in the place of the leaves.
 * @param usedLeaves has bit i set if a new gate reads leaf i
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Rewrite(Circuit local, int leaves, int root, int image, int[] lemmas, long usedLeaves) {
    /** The window must end in its root, and is added to. Empty if no other logic was found, or its proof is too long. */
    static Optional<Rewrite> of(Circuit window, Style.Gates style, Rng rng) {
        int root = window.size();
        Aig aig = new Aig();
        Rewriter rewriter = new Rewriter(aig, rng);
        int[] nodes = new int[root + 1];
        for (int signal = 1; signal <= root; signal++) {
            int own = signal;
            nodes[signal] = window.isGate(signal)
                    ? rewriter.gate(
                            window.type(signal),
                            IntStream.range(0, window.arity(signal))
                                    .mapToObj(place -> Circuit.map(nodes, window.fanin(own, place)))
                                    .toList())
                    : aig.addInput();
        }
        int rewritten = rewriter.rewrite(nodes[root]);
        int image = aig.isAnd(rewritten) ? Mapper.map(aig, rewritten, style, window) : 0;
        int gates = root - window.inputs();
        return image == 0 || window.size() - root > gates + (style.tableWidth() > 0 ? 0 : 1) + gates / 4
                ? Optional.empty()
                : proved(window, root, image);
    }

    /** The same gate again, for a window of one. */
    static Rewrite copy(Circuit window) {
        int root = window.size();
        int image = window.addLike(window, root, IntStream.rangeClosed(0, root).toArray());
        // Six inputs have fewer cases than there may be lemmas.
        return proved(window, root, image).orElseThrow();
    }

    private static Optional<Rewrite> proved(Circuit local, int root, int image) {
        if (local.size() > CaseSplit.MAX_SIGNALS) {
            return Optional.empty();
        }
        return CaseSplit.implies(local, root, image)
                .flatMap(forward -> CaseSplit.implies(local, image, root)
                        .map(backward -> new Rewrite(
                                local,
                                local.inputs(),
                                root,
                                image,
                                Stream.concat(forward.stream(), backward.stream())
                                        .flatMapToInt(lemma -> IntStream.concat(IntStream.of(lemma), IntStream.of(0)))
                                        .toArray(),
                                local.cone(image).toLongArray()[0])));
    }
}
