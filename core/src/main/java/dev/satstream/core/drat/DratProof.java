package dev.satstream.core.drat;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.UnsatCore;
import java.util.BitSet;
import java.util.Optional;

/**
 * A proof in DRAT (Wetzler, Heule and Hunt, 2014). Each step adds a lemma or deletes a clause, and may bring in new variables.
 *
 * @param steps the clause of each step
 * @param deletions which of the steps delete their clause
 */
public record DratProof(Formula steps, BitSet deletions) {
    /**
     * What checking a proof has shown.
     *
     * @param flaw why it does not refute the formula; empty if it does
     * @param core the formula's clauses that it rests on
     * @param rupLemmas the lemmas that it needs, as a record has them; empty if one is a RAT, or has a new variable
     */
    public record Checked(Optional<String> flaw, BitSet core, Optional<Formula> rupLemmas) {}

    public Checked check(Formula formula) {
        return new DratChecker(formula, this).check();
    }

    /** The instance with the core that its own refutation rests on, unless it has a core already or no refutation. */
    public static Instance withCore(Instance instance) {
        Formula lemmas = instance.lemmas();
        if (lemmas == null || instance.core() != null) {
            return instance;
        }
        Checked checked = new DratProof(lemmas, new BitSet()).check(instance.formula());
        checked.flaw().ifPresent(flaw -> {
            throw new BadInputException(flaw);
        });
        return instance.withCore(UnsatCore.of(instance.formula(), checked.core().stream()));
    }
}
