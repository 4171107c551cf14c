package dev.satstream.generators.circuit;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.generators.solve.Solver;
import dev.satstream.generators.structure.ClauseList;
import java.util.Optional;
import java.util.stream.IntStream;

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
    /** So that a set of them fits into a {@code long}. */
    static final int MAX_SIGNALS = Long.SIZE - 1;

    /** The window must end in its root, and is added to. Empty if no other logic was found. */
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

        return proved(window, root, image).orElseThrow();
    }

    private static Optional<Rewrite> proved(Circuit local, int root, int image) {
        if (local.size() > MAX_SIGNALS) {
            return Optional.empty();
        }
        int[] lemmas = IntStream.concat(implication(local, root, image), implication(local, image, root))
                .toArray();
        return Optional.of(new Rewrite(
                local, local.inputs(), root, image, lemmas, local.cone(image).toLongArray()[0]));
    }

    /** The solver refutes the premise without the conclusion. With the implication added to each, those lemmas prove it. */
    private static IntStream implication(Circuit local, int premise, int conclusion) {
        ClauseList clauses = new ClauseList();
        int[] numbers = IntStream.rangeClosed(0, local.size()).toArray();
        clauses.addClause(premise);
        clauses.addClause(-conclusion);
        IntStream.rangeClosed(1, local.size())
                .filter(local::isGate)
                .forEach(gate -> local.write(gate, numbers, clauses));
        Formula lemmas = Solver.prove(clauses.formula(local.size()), Long.MAX_VALUE, null)
                .map(Instance::lemmas)
                .orElseThrow(() -> new IllegalStateException("a rewrite has changed its function"));
        return IntStream.of(lemmas.terminated())
                .flatMap(literal -> literal == 0 ? IntStream.of(-premise, conclusion, 0) : IntStream.of(literal));
    }
}
