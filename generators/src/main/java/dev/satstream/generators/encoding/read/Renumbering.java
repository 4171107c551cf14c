package dev.satstream.generators.encoding.read;

import dev.satstream.core.Formula;
import dev.satstream.core.Occurrences;
import dev.satstream.generators.encoding.encoder.Clauses;
import dev.satstream.generators.structure.Shuffle;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Undoes a shuffle of the variables, where the formula is a table. Its rows are clauses of one width that share no variable, such
 * as "this vertex has a colour". Two rows are lined up by the binary clauses between them, if those can pair their variables in one
 * way only.
 */
final class Renumbering {
    private final Formula formula;
    private final Occurrences occurrences;
    // A row's positive literals, which are its cells.
    private final List<int[]> rows = new ArrayList<>();
    private final int[] rowOf;
    // For each cell, its row's negative literal's variable, if rows have one.
    private final int[] headOf;

    private Renumbering(Formula formula, List<int[]> clauses) {
        this.formula = formula;
        occurrences = new Occurrences(formula);
        rowOf = new int[formula.variables() + 1];
        headOf = new int[formula.variables() + 1];
        Arrays.fill(rowOf, -1);
        for (int[] clause : clauses) {
            int[] cells = IntStream.of(clause).filter(literal -> literal > 0).toArray();
            for (int cell : cells) {
                rowOf[cell] = rows.size();
                headOf[cell] = Math.max(0, -clause[0]);
            }
            rows.add(cells);
        }
    }

    /** The formula with its rows' heads first, if they have any, and then row after row. Empty if it is no such table. */
    static Optional<Formula> sorted(Formula given) {
        Formula formula = given.normalized();
        return new Clauses(formula)
                .all.stream()
                        .filter(clause -> clause.length >= 2 && clause[1] > 0 && (clause[0] > 0 || clause.length > 2))
                        .collect(Collectors.groupingBy(
                                clause -> clause.length * Integer.signum(clause[0]), TreeMap::new, Collectors.toList()))
                        .values()
                        .stream()
                        .filter(rows -> rows.size() > 1
                                && rows.size() * rows.get(0).length == formula.variables()
                                && rows.stream()
                                                .flatMapToInt(IntStream::of)
                                                .map(Math::abs)
                                                .distinct()
                                                .count()
                                        == formula.variables())
                        .flatMap(rows -> new Renumbering(formula, rows).sort().stream())
                        .findFirst();
    }

    private Optional<Formula> sort() {
        BitSet aligned = new BitSet();
        for (int start = 0; start < rows.size(); start = aligned.nextClearBit(start)) {
            aligned.set(start);
            int[] first = rows.get(start);
            // Where picks must rise, the cells of a row exclude more and more of another row's.
            neighbours(first)
                    .findFirst()
                    .ifPresent(other -> System.arraycopy(
                            IntStream.of(first)
                                    .boxed()
                                    .sorted(Comparator.comparingLong(
                                            cell -> excluded(cell, other).count()))
                                    .mapToInt(Integer::intValue)
                                    .toArray(),
                            0,
                            first,
                            0,
                            first.length));
            for (Deque<Integer> queue = new ArrayDeque<>(List.of(start)); !queue.isEmpty(); ) {
                int[] row = rows.get(queue.remove());
                for (int other :
                        neighbours(row).filter(next -> !aligned.get(next)).toArray()) {
                    if (!align(row, other)) {
                        return Optional.empty();
                    }
                    aligned.set(other);
                    queue.add(other);
                }
            }
        }
        // And the rows exclude more and more too. In any other table, their order means nothing.
        List<int[]> order = new ArrayList<>(rows);
        if (rows.stream().allMatch(row -> neighbours(row).count() == rows.size() - 1)) {
            order.sort(Comparator.comparingLong(row -> excluded(row[0]).count()));
        }
        int[] old = IntStream.concat(
                        order.stream().mapToInt(row -> headOf[row[0]]).filter(head -> head > 0),
                        order.stream().flatMapToInt(IntStream::of))
                .toArray();
        int[] numbers = new int[old.length];
        IntStream.range(0, old.length).forEach(place -> numbers[old[place] - 1] = place + 1);
        return Optional.of(Shuffle.renumbered(
                formula, numbers, IntStream.range(0, formula.clauses()).toArray()));
    }

    /** The cells that a binary clause forbids beside this one. */
    private IntStream excluded(int cell) {
        return IntStream.range(occurrences.start(-cell), occurrences.end(-cell))
                .map(occurrences::clause)
                .filter(clause -> formula.width(clause) == 2)
                .map(clause ->
                        -formula.literal(formula.start(clause)) - formula.literal(formula.start(clause) + 1) - cell)
                .filter(other -> other > 0 && rowOf[other] >= 0)
                .distinct();
    }

    private IntStream excluded(int cell, int row) {
        return excluded(cell).filter(other -> rowOf[other] == row);
    }

    private IntStream neighbours(int[] row) {
        return IntStream.of(row)
                .flatMap(this::excluded)
                .map(cell -> rowOf[cell])
                .filter(other -> other != rowOf[row[0]])
                .distinct();
    }

    /** Pairs off each cell that has one partner left. If that pairs them all, there was no other way. */
    private boolean align(int[] row, int other) {
        int[] partners = new int[row.length];
        Set<Integer> taken = new HashSet<>();
        for (int before = -1; before < taken.size(); ) {
            before = taken.size();
            for (int column = 0; column < row.length; column++) {
                int[] left = excluded(row[column], other)
                        .filter(cell -> !taken.contains(cell))
                        .toArray();
                if (partners[column] == 0 && left.length == 1) {
                    partners[column] = left[0];
                    taken.add(left[0]);
                }
            }
        }
        rows.set(other, partners);
        return taken.size() == row.length;
    }
}
