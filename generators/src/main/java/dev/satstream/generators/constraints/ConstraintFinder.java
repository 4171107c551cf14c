package dev.satstream.generators.constraints;

import dev.satstream.core.ClauseDatabase;
import dev.satstream.core.ClauseTable;
import dev.satstream.core.Formula;
import dev.satstream.core.Occurrences;
import dev.satstream.generators.structure.Randomness;
import dev.satstream.generators.variation.Example;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Groups clauses into constraints. A clause belongs to each widest group whose parts include its own, so an at-least-one takes the
 * at-most-one over the same variables with it. Clauses within one part, and so unit clauses, belong to none.
 */
final class ConstraintFinder {
    // The clauses of a cardinality constraint grow with this power of its size, so encoders write wider ones in other
    // ways.
    private static final int MAX_CARDINALITY_WIDTH = 6;

    private static final int MAX_SHARING = 8;

    /** Clauses, and their parts in rising order. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Group(int[] scope, List<Integer> clauses) {}

    private final Formula formula;
    private final Parts parts;
    private final BitSet taken = new BitSet();
    private final List<Group> groups = new ArrayList<>();

    // Two constraints that overlap may share a clause, and each needs its own when they part.
    private final List<int[]> copies = new ArrayList<>();

    private ConstraintFinder(Formula formula, Parts parts) {
        this.formula = formula;
        this.parts = parts;
    }

    static Hypergraph find(Example example, Parts parts, boolean findsCardinalities) {
        Formula formula = example.formula();
        ConstraintFinder finder = new ConstraintFinder(formula, parts);
        if (findsCardinalities) {
            finder.takeCardinalities();
        }
        for (int c = finder.taken.nextClearBit(0); c < formula.clauses(); c = finder.taken.nextClearBit(c + 1)) {
            finder.groups.add(new Group(parts.scope(formula, c), new ArrayList<>(List.of(c))));
        }
        List<Group> merged = finder.merged();
        Formula written = finder.copies.isEmpty()
                ? formula
                : ClauseDatabase.joined(formula, Formula.of(formula.variables(), finder.copies));
        return new Hypergraph(
                example,
                written,
                parts,
                merged.stream()
                        .map(group -> new Constraint(
                                written,
                                parts,
                                group.scope,
                                group.clauses.stream()
                                        .mapToInt(Integer::intValue)
                                        .toArray()))
                        .toList());
    }

    /**
     * Grows each clause of one sign into a set of literals of which every subset of its width is a clause. For binary clauses that is a
     * clique, which is how Biere, Le Berre, Lonca and Manthey (2014) find at-most-one constraints.
     */
    private void takeCardinalities() {
        ClauseTable table = ClauseTable.of(formula);
        Occurrences occurrences = new Occurrences(formula);
        for (int c = 0; c < formula.clauses(); c = taken.nextClearBit(c + 1)) {
            int width = formula.width(c);
            if (width > 1 && width <= MAX_CARDINALITY_WIDTH && Randomness.negatives(formula, c) % width == 0) {
                grow(c, table, occurrences);
            }
        }
    }

    private void grow(int first, ClauseTable table, Occurrences occurrences) {
        int[] seed = formula.clause(first);
        List<Integer> members = IntStream.of(seed).boxed().collect(Collectors.toCollection(ArrayList::new));
        List<Integer> clauses = new ArrayList<>(List.of(first));
        int[] candidates = IntStream.range(occurrences.start(seed[0]), occurrences.end(seed[0]))
                .map(occurrences::clause)
                .filter(c -> !taken.get(c) && formula.width(c) == seed.length)
                .flatMap(c -> IntStream.of(formula.clause(c)))
                .filter(literal -> (literal > 0) == (seed[0] > 0))
                .distinct()
                .toArray();
        for (int candidate : candidates) {
            int[] subset = new int[seed.length];
            subset[0] = candidate;
            List<Integer> added = new ArrayList<>();
            if (!members.contains(candidate) && hasAllSubsets(subset, 1, members, table, added)) {
                members.add(candidate);
                clauses.addAll(added);
            }
        }
        clauses.forEach(taken::set);
        groups.add(new Group(members.stream().mapToInt(parts::of).sorted().toArray(), clauses));
    }

    /** Whether each way to fill the rest of the subset from these literals is a clause that is not taken. It adds those that it finds. */
    private boolean hasAllSubsets(
            int[] subset, int filled, List<Integer> literals, ClauseTable table, List<Integer> found) {
        if (filled == subset.length) {
            int clause = table.find(subset, 0, filled);
            found.add(clause);
            return clause != ClauseTable.ABSENT && !taken.get(clause);
        }
        for (int i = 0; i < literals.size(); i++) {
            subset[filled] = literals.get(i);
            if (!hasAllSubsets(subset, filled + 1, literals.subList(0, i), table, found)) {
                return false;
            }
        }
        return true;
    }

    private List<Group> merged() {
        groups.removeIf(group -> group.scope.length < 2);
        groups.sort(Comparator.comparingInt(group -> -group.scope.length));
        List<Group> merged = new ArrayList<>();
        List<List<Group>> byPart = Stream.<List<Group>>generate(ArrayList::new)
                .limit(parts.count())
                .toList();
        for (Group group : groups) {
            List<Group> wider = IntStream.of(group.scope)
                    .mapToObj(byPart::get)
                    .min(Comparator.comparingInt(List::size))
                    .orElseThrow()
                    .stream()
                    .filter(other -> includes(other.scope, group.scope))
                    .limit(MAX_SHARING)
                    .toList();
            if (!wider.isEmpty()) {
                wider.get(0).clauses.addAll(group.clauses);
                wider.stream()
                        .skip(1)
                        .forEach(other -> group.clauses.forEach(clause -> {
                            other.clauses.add(formula.clauses() + copies.size());
                            copies.add(formula.clause(clause));
                        }));
            } else {
                merged.add(group);
                IntStream.of(group.scope).forEach(part -> byPart.get(part).add(group));
            }
        }
        return merged;
    }

    private static boolean includes(int[] whole, int[] some) {
        for (int part : some) {
            if (Arrays.binarySearch(whole, part) < 0) {
                return false;
            }
        }
        return true;
    }
}
