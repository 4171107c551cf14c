package dev.satstream.generators.structure;

import java.util.stream.IntStream;

/** Disjoint sets of the numbers from 0. Not thread-safe. */
public final class UnionFind {
    private final int[] parent;

    public UnionFind(int size) {
        parent = IntStream.range(0, size).toArray();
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
