package dev.satstream.generators.encoding.encoder;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * One kind of an instance's data, as a set of tuples: the edges of a graph, the members of sets, or the cells that are given.
 *
 * @param domains that of each column. Sets that have no variables of their own have a domain beyond the layout's.
 * @param lists whether a tuple is an owner and then one of its members. If not, columns of one domain hold rising values.
 */
public record Relation(List<Integer> domains, boolean lists) {
    public int arity() {
        return domains.size();
    }

    public boolean isGraph() {
        return !lists && arity() == 2 && domains.get(0).equals(domains.get(1));
    }

    public boolean rises(int column) {
        return column > 0
                && !(lists && column == arity() - 1)
                && domains.get(column).equals(domains.get(column - 1));
    }

    /** The first of the columns that rise together with this one. They count a value's degree together. */
    public int side(int column) {
        return rises(column) ? side(column - 1) : column;
    }

    /** How many columns a side has. */
    public int width(int side) {
        int width = 1;
        while (side + width < arity() && rises(side + width)) {
            width++;
        }
        return width;
    }

    public int[] sides() {
        return IntStream.range(0, arity()).filter(column -> !rises(column)).toArray();
    }

    /** The number of possible tuples. */
    public double space(int[] sizes) {
        double space = 1;
        for (int side : sides()) {
            space *= binomial(sizes[domains.get(side)], width(side));
        }
        return space;
    }

    public static double binomial(double n, int k) {
        double product = 1;
        for (int i = 0; i < k; i++) {
            product = product * Math.max(0, n - i) / (i + 1);
        }
        return product;
    }

    /** Every value of the columns before the last, in rising order. */
    public List<int[]> owners(int[] sizes) {
        List<int[]> owners = List.of(new int[0]);
        for (int column = 0; column < arity() - 1; column++) {
            List<int[]> longer = new ArrayList<>();
            for (int[] owner : owners) {
                for (int value = rises(column) ? owner[column - 1] + 1 : 0;
                        value < sizes[domains.get(column)];
                        value++) {
                    longer.add(Arrays.copyOf(owner, column + 1));
                    longer.get(longer.size() - 1)[column] = value;
                }
            }
            owners = longer;
        }
        return owners;
    }

    /** The tuple that makes a value a member of an owner's list, or a neighbour of a vertex. */
    public int[] tuple(int[] owner, int member) {
        int[] tuple = Arrays.copyOf(owner, arity());
        tuple[arity() - 1] = member;
        if (isGraph()) {
            Arrays.sort(tuple);
        }
        return tuple;
    }

    /** Whether the tuples are all combinations of several values from each side. */
    public boolean isProduct(List<int[]> tuples) {
        long[] counts = IntStream.of(sides())
                .mapToLong(side -> tuples.stream()
                        .map(tuple -> Arrays.toString(Arrays.copyOfRange(tuple, side, side + width(side))))
                        .distinct()
                        .count())
                .filter(count -> count > 1)
                .toArray();
        return counts.length > 1 && LongStream.of(counts).reduce(1, (a, b) -> a * b) == tuples.size();
    }

    public int[] degrees(int side, List<int[]> tuples, int[] sizes) {
        int[] degrees = new int[sizes[domains.get(side)]];
        int end = side + width(side);
        for (int[] tuple : tuples) {
            for (int column = side; column < end; column++) {
                degrees[tuple[column]]++;
            }
        }
        return degrees;
    }
}
