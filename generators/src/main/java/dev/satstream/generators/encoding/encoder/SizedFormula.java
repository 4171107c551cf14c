package dev.satstream.generators.encoding.encoder;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** A formula with the sizes that its domains are taken to have. */
public record SizedFormula(Clauses clauses, Grid grid) {
    /** The places of the clauses that these rules give. A rule that does not hold gives none. */
    public BitSet covered(List<Rule> rules) {
        BitSet places = new BitSet();
        rules.forEach(rule -> rule.findIn(this).ifPresent(places::or));
        return places;
    }

    /** The clauses that none of the rules gives. */
    public List<int[]> rest(List<Rule> rules) {
        BitSet covered = covered(rules);
        return IntStream.range(0, clauses.size())
                .filter(place -> !covered.get(place))
                .mapToObj(clauses.all::get)
                .toList();
    }
}
