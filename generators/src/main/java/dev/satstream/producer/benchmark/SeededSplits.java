package dev.satstream.producer.benchmark;

import dev.satstream.core.Label;
import dev.satstream.core.Split;
import dev.satstream.generators.structure.UnionFind;
import dev.satstream.producer.benchmark.Benchmark.Entry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Takes missing held-out splits from the train split. The choice depends on content alone, so every command agrees.
 *
 * <p>Copies of a formula stay in one split, and so do twins: formulas that differ only in the signs of one clause, as
 * SR's pairs do. Otherwise a model would be tested on what it was profiled from.
 */
final class SeededSplits {
    private static final List<Set<Label>> STRATA =
            List.of(Set.of(Label.SAT), Set.of(Label.UNSAT), Set.of(Label.SAT, Label.UNSAT));

    private final List<Entry> entries;
    private final UnionFind together;

    private SeededSplits(List<Entry> entries) {
        this.entries = List.copyOf(entries);
        together = new UnionFind(entries.size());
    }

    /** Moves a tenth of each label into each missing split, and leaves at least one in train. */
    static void fill(Map<Split, List<Entry>> splits, List<Entry> train, List<Split> missing) {
        List<List<Entry>> groups = new SeededSplits(train).groups();
        train.clear();
        for (Set<Label> labels : STRATA) {
            Deque<List<Entry>> left = groups.stream()
                    .filter(group -> group.stream()
                            .map(entry -> entry.instance().label())
                            .collect(Collectors.toSet())
                            .equals(labels))
                    .collect(Collectors.toCollection(ArrayDeque::new));
            int share = Math.max(1, left.size() / 10);
            for (Split split : missing) {
                for (int i = 0; i < share && left.size() > 1; i++) {
                    splits.computeIfAbsent(split, key -> new ArrayList<>()).addAll(left.removeFirst());
                }
            }
            left.forEach(train::addAll);
        }
    }

    /** The groups that must stay together, in the order of their lowest fingerprint. */
    private List<List<Entry>> groups() {
        Map<Long, Integer> copies = new HashMap<>();
        indices().forEach(i -> join(copies, Copies.hash(entries.get(i)), i));
        // Twins have the same variables in every clause, so only such formulas need comparing.
        indices()
                .collect(Collectors.groupingBy(i -> LongStream.of(Copies.clauseHashes(entries.get(i), Math::abs))
                        .sum()))
                .values()
                .stream()
                .filter(alike -> alike.size() > 1)
                .forEach(this::joinTwins);
        Map<Integer, List<Entry>> groups = new HashMap<>();
        Map<Integer, Long> lowest = new HashMap<>();
        indices().forEach(i -> {
            groups.computeIfAbsent(together.root(i), key -> new ArrayList<>()).add(entries.get(i));
            lowest.merge(together.root(i), entries.get(i).instance().formula().fingerprint(), Math::min);
        });
        return lowest.entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .map(group -> groups.getOrDefault(group.getKey(), List.of()))
                .toList();
    }

    /** Twins have the same hash once the clause in which they differ is left out. */
    private void joinTwins(List<Integer> alike) {
        Map<Long, Integer> seen = new HashMap<>();
        for (int i : alike) {
            long[] clauses = Copies.clauseHashes(entries.get(i), IntUnaryOperator.identity());
            long all = LongStream.of(clauses).sum();
            LongStream.of(clauses).forEach(clause -> join(seen, all - clause, i));
        }
    }

    private Stream<Integer> indices() {
        return IntStream.range(0, entries.size()).boxed();
    }

    /** Joins an entry with the first one that had the same key. */
    private void join(Map<Long, Integer> seen, long key, int entry) {
        int first = seen.computeIfAbsent(key, same -> entry);
        together.join(entry, first);
    }
}
