package dev.satstream.generators.solve;

import dev.satstream.core.Formula;
import dev.satstream.generators.structure.ClauseList;
import java.util.BitSet;

/**
 * Notes which clauses each learnt clause was resolved from. Following those notes back from the empty clause gives the lemmas
 * that the proof needs and the core that it rests on, with no second propagation. Not thread-safe.
 *
 * <p>A clause is named by an id: one of the formula by its place there, and a derived one by the complement of its place here.
 */
final class ProofLog {
    private final boolean isOn;
    // Clause d of each is of derived clause d: the ids of its antecedents, and its literals.
    private final ClauseList antecedents = new ClauseList();
    private final ClauseList literals = new ClauseList();

    /** One that is off notes nothing, and takes no memory however long the search is. */
    ProofLog(boolean isOn) {
        this.isOn = isOn;
    }

    /** Adds an antecedent to the derivation that is under way. */
    void use(int id) {
        if (isOn) {
            antecedents.add(id);
        }
    }

    /** Ends that derivation in the clause of the first so many slots, and returns its id. Propagated units are given as none. */
    int derive(int[] slots, int width) {
        if (isOn) {
            for (int i = 0; i < width; i++) {
                literals.add(Formula.literalOf(slots[i]));
            }
            literals.endClause();
            antecedents.endClause();
        }
        return -literals.clauses();
    }

    /** Returns the lemmas that the last derivation needs, and then the empty clause. It sets the bits of the core's clauses. */
    Formula trim(int variables, BitSet core) {
        boolean[] needed = new boolean[literals.clauses()];
        needed[needed.length - 1] = true;
        for (int derived = needed.length - 1; derived >= 0; derived--) {
            if (needed[derived]) {
                for (int id : antecedents.clause(derived)) {
                    if (id < 0) {
                        needed[~id] = true;
                    } else {
                        core.set(id);
                    }
                }
            }
        }
        ClauseList lemmas = new ClauseList();
        for (int derived = 0; derived < needed.length; derived++) {
            if (needed[derived] && literals.width(derived) > 0) {
                lemmas.addClause(literals.clause(derived));
            }
        }
        lemmas.endClause();
        return lemmas.formula(variables);
    }
}
