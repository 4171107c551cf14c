package dev.satstream.generators.structure;

import dev.satstream.core.Formula;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Disjoint sets of the numbers from 0. Not thread-safe. */
public final class UnionFind {
    private final int[] parent;

    public UnionFind(int size) {
        parent = IntStream.range(0, size).toArray();
    }

    /** A formula's variables, by their own numbers, with those of each clause that passes the test joined. */
    public static UnionFind ofVariables(Formula formula, IntPredicate joins) {
        UnionFind sets = new UnionFind(formula.variables() + 1);
        IntStream.range(0, formula.clauses()).filter(joins).forEach(c -> {
            for (int p = formula.start(c) + 1; p < formula.end(c); p++) {
                sets.join(Math.abs(formula.literal(p)), Math.abs(formula.literal(p - 1)));
            }
        });
        return sets;
    }

    /** The same number for all members of a set. */
    public int root(int member) {
        int at = member;
        while (parent[at] != at) {
            parent[at] = parent[parent[at]];
            at = parent[at];
        }
        return at;
    }

    /** Returns whether the two were apart. */
    public boolean join(int first, int second) {
        int from = root(first);
        int to = root(second);
        parent[from] = to;
        return from != to;
    }
}
