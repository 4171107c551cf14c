package dev.satstream.generators.shapes;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.core.UnsatCore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Plants a refutation in random clauses. It walks a decision tree of fixed depth with unit propagation, and wherever
 * a leaf has no conflict it changes clauses that the proof has not used so far. The tree is the proof.
 *
 * <p>Changing signs, rather than adding clauses, keeps the widths and the occurrence counts as they were drawn.
 */
final class RefutationConstruction {
    private RefutationConstruction() {}

    static Instance generate(FormulaBuilder builder, int maxDepth) {
        // A deep tree can use up a small formula's clauses; then try a shallower one.
        for (int depth = maxDepth; depth > 0; depth /= 2) {
            FormulaBuilder attempt = depth == maxDepth ? builder : builder.again();
            Propagator state = new Propagator(attempt.fillRandom(List.of()));
            Tree tree = new Tree(state, attempt, depth);
            if (tree.refute(new int[0], state.propagateUnits())) {
                Formula formula = state.formula();
                return Instance.refutedBy(formula, Formula.of(formula.variables(), tree.lemmas), null)
                        .withCore(UnsatCore.of(formula, state.usedClauses()));
            }
        }
        return ResolutionConstruction.generate(builder.again());
    }

    private static final class Tree {
        final List<int[]> lemmas = new ArrayList<>();
        private final Propagator state;
        private final ConflictPlanter planter;
        private final Rng rng;
        private final int depth;
        private final int width;

        Tree(Propagator state, FormulaBuilder builder, int depth) {
            this.state = state;
            this.depth = depth;
            planter = new ConflictPlanter(state, builder);
            rng = builder.rng;
            width = builder.coreWidth();
        }

        /** Proves the lemma, which negates the decisions so far. False if the clauses ran out. */
        boolean refute(int[] lemma, int conflict) {
            // A clause can only be false once as many variables as its width have values.
            boolean deeper = lemma.length < depth || state.assigned() < width;
            int variable = conflict == Propagator.NONE && deeper ? state.busiestVariable() : 0;
            if (variable == 0) {
                int falsified = conflict == Propagator.NONE ? planter.plant() : conflict;
                if (falsified == Propagator.NONE) {
                    return false;
                }
                state.markUsed(falsified);
            } else {
                int first = rng.nextBoolean() ? variable : -variable;
                if (!branch(lemma, first) || !branch(lemma, -first)) {
                    return false;
                }
            }
            lemmas.add(lemma);
            return true;
        }

        private boolean branch(int[] parent, int decision) {
            int[] lemma = Arrays.copyOf(parent, parent.length + 1);
            lemma[parent.length] = -decision;
            int level = state.assigned();
            boolean refuted = refute(lemma, state.decide(decision));
            state.backtrack(level);
            return refuted;
        }
    }
}
