package dev.satstream.producer.mutate;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.producer.structure.Colors;
import dev.satstream.producer.structure.Communities;
import dev.satstream.producer.structure.VariableGraph;
import java.util.stream.IntStream;

/**
 * A formula that varies by swapping literals of one class between clauses, which keeps every width and every count of
 * occurrences. Where the benchmark's signs are random, a class is a community and the signs are drawn again too. Otherwise a class
 * is a role in the encoding.
 */
public final class Rewired extends Variant {
    private final Formula formula;
    private final int[] classes;
    private final boolean randomSigns;

    /** Takes over the classes, of which there is one for each literal's slot. */
    public Rewired(Formula formula, int[] classes, boolean randomSigns) {
        BadInputException.require(
                classes.length == 2 * formula.variables()
                        && IntStream.of(classes).allMatch(one -> one >= 0 && one < classes.length),
                "a parent needs a class for each literal");
        this.formula = formula;
        this.classes = classes;
        this.randomSigns = randomSigns;
    }

    /** No clause may name a variable twice. */
    public static Rewired of(Formula formula, boolean randomSigns) {
        Communities communities = new Communities(VariableGraph.of(formula));
        if (!randomSigns) {
            return new Rewired(formula, Colors.roles(formula, communities), false);
        }
        return new Rewired(
                formula,
                IntStream.range(0, 2 * formula.variables())
                        .map(slot -> communities.of(slot / 2))
                        .toArray(),
                true);
    }

    @Override
    public Formula formula() {
        return formula;
    }

    public IntStream classes() {
        return IntStream.of(classes);
    }

    public boolean hasRandomSigns() {
        return randomSigns;
    }

    @Override
    Variant mutated(Mutation mutation, Rng rng) {
        return new Rewired(new Rewiring(formula, classes, randomSigns, mutation, rng).run(), classes, randomSigns);
    }
}
