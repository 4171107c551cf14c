package dev.satstream.generators.constraints;

import dev.satstream.core.Formula;
import dev.satstream.generators.structure.Randomness;
import dev.satstream.generators.variation.Example;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One way to look at formulas.
 *
 * @param findsCardinalities whether clauses over different variables may make up one at-most or at-least constraint
 */
record Reading(Function<Formula, Parts> parts, boolean findsCardinalities) {
    private static final int MAX_CLAUSE_TYPES = 3;

    /** Those that are worth trying on formulas like this one, the safest first: single variables, and then the largest parts, whose links are the least likely to be pieces of one. */
    static List<Reading> candidates(Formula formula) {
        Stream<Function<Formula, Parts>> byType = IntStream.range(0, formula.clauses())
                .mapToObj(c -> type(formula, c))
                .collect(Collectors.groupingBy(type -> type, TreeMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .sorted(Map.Entry.<Long, Long>comparingByValue().reversed())
                .limit(MAX_CLAUSE_TYPES)
                .map(Map.Entry::getKey)
                // The parts are what is left without the clauses of a type, or what those alone hold together.
                .flatMap(type -> Stream.of(false, true)
                        .map(isInside -> other -> Parts.connectedBy(other, c -> (type(other, c) == type) == isInside)));
        Set<List<Integer>> seen = new HashSet<>();
        Stream<Reading> ofParts = Stream.<Function<Formula, Parts>>concat(Stream.of(Parts::twins), byType)
                .filter(finder -> {
                    Parts parts = finder.apply(formula);
                    return parts.areRepeated()
                            && seen.add(IntStream.rangeClosed(1, formula.variables())
                                    .mapToObj(parts::of)
                                    .toList());
                })
                .sorted(Comparator.comparingInt(finder -> finder.apply(formula).count()))
                .map(finder -> new Reading(finder, false));
        return Stream.concat(Stream.of(new Reading(Parts::single, false), new Reading(Parts::single, true)), ofParts)
                .toList();
    }

    /** Its width and its number of negative literals. */
    private static long type(Formula formula, int clause) {
        return (long) formula.width(clause) << 32 | Randomness.negatives(formula, clause);
    }

    Hypergraph read(Example example) {
        return ConstraintFinder.find(example, parts.apply(example.formula()), findsCardinalities);
    }
}
