package dev.satstream.generators.encoding.encoder;

import dev.satstream.generators.structure.ClauseList;
import java.util.BitSet;
import java.util.Optional;

/** Clauses that depend on the sizes alone: one for each value of the guard. */
public record Rule(Pattern pattern, Guard guard) {
    /** The places of this rule's clauses in a formula; empty if the formula lacks one. */
    public Optional<BitSet> findIn(SizedFormula formula) {
        BitSet places = new BitSet();
        ClauseList written = new ClauseList();
        boolean complete = guard.allMatch(pattern, formula.grid().sizes, values -> {
            written.clear();
            if (!pattern.write(formula.grid(), values, Pattern.NO_MEMBERS, written)) {
                return true;
            }
            int place = written.findLastIn(formula.clauses().places);
            if (place >= 0) {
                places.set(place);
            }
            return place >= 0;
        });
        return complete ? Optional.of(places) : Optional.empty();
    }
}
