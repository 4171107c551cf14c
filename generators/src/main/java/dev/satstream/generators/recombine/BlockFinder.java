package dev.satstream.generators.recombine;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Splits the formulas of one encoder group into their skeleton and blocks. A block is the clauses that are in just the same formulas. */
final class BlockFinder {
    // A group needs so much in common to count as one encoder's.
    private static final double LEAST_SKELETON = 0.1;
    // A formula should be made of at least so many blocks, or it has few children.
    private static final int LEAST_BLOCKS = 8;
    // New clauses are made for each clause that was seen just once.
    private static final int NEW_PER_SINGLETON = 3;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Clause(int[] literals, BitSet members) {}

    private record Block(List<int[]> clauses, BitSet members) {}

    private final List<Formula> formulas;
    private final Map<List<Integer>, Clause> clauses = new LinkedHashMap<>();

    /** The formulas have the same number of variables. */
    BlockFinder(List<Formula> formulas) {
        this.formulas = formulas;
        for (int f = 0; f < formulas.size(); f++) {
            for (int c = 0; c < formulas.get(f).clauses(); c++) {
                int[] clause = formulas.get(f).clause(c);
                clauses.computeIfAbsent(sorted(clause), first -> new Clause(clause, new BitSet()))
                        .members()
                        .set(f);
            }
        }
    }

    private static List<Integer> sorted(int[] clause) {
        return IntStream.of(clause).sorted().boxed().toList();
    }

    /** Each formula by its blocks; none if the formulas are all the same, or have too little in common. */
    List<Recombined> find() {
        Map<BitSet, List<int[]>> byMembers = new LinkedHashMap<>();
        clauses.values()
                .forEach(clause -> byMembers
                        .computeIfAbsent(clause.members(), first -> new ArrayList<>())
                        .add(clause.literals()));
        BitSet all = new BitSet();
        all.set(0, formulas.size());
        List<int[]> skeleton = requireNonNullElse(byMembers.remove(all), List.of());
        double own = byMembers.entrySet().stream()
                        .mapToDouble(entry -> (double) entry.getKey().cardinality()
                                * entry.getValue().size())
                        .sum()
                / formulas.size();
        if (byMembers.isEmpty() || skeleton.size() < LEAST_SKELETON * (skeleton.size() + own)) {
            return List.of();
        }
        int varying = clauses.size() - skeleton.size();
        List<Block> blocks = new ArrayList<>();
        byMembers.forEach((members, together) -> {
            // Among few formulas, unrelated clauses are in the same ones by chance.
            double byChance = varying
                    * StrictMath.pow(own / varying, members.cardinality())
                    * StrictMath.pow(1 - own / varying, formulas.size() - members.cardinality());
            if (byChance > 1 && together.size() > own / LEAST_BLOCKS) {
                together.forEach(clause -> blocks.add(new Block(List.of(clause), members)));
            } else {
                blocks.add(new Block(together, members));
            }
        });
        blocks.addAll(unseen(blocks));
        int variables = formulas.get(0).variables();
        BlockPool pool = new BlockPool(
                Formula.of(variables, skeleton),
                Formula.of(
                        variables,
                        blocks.stream()
                                .flatMap(block -> block.clauses().stream())
                                .toList()),
                blocks.stream().mapToInt(block -> block.clauses().size()).toArray(),
                blocks.stream()
                        .mapToInt(block -> Math.max(1, block.members().cardinality()))
                        .toArray());
        List<IntStream.Builder> ofFormula =
                Stream.generate(IntStream::builder).limit(formulas.size()).toList();
        IntStream.range(0, blocks.size())
                .forEach(block -> blocks.get(block).members().stream()
                        .forEach(f -> ofFormula.get(f).add(block)));
        return ofFormula.stream()
                .map(chosen -> new Recombined(pool, chosen.build().toArray()))
                .toList();
    }

    /**
     * Clauses that no formula has, but one might. Blocks that were seen once show that more are yet unseen, as in the estimate of Good
     * and Turing. A new clause is such a block with one literal from another, of the same sign.
     */
    private List<Block> unseen(List<Block> seen) {
        List<int[]> singletons = seen.stream()
                .filter(block ->
                        block.members().cardinality() == 1 && block.clauses().size() == 1)
                .map(block -> block.clauses().get(0))
                .filter(clause -> clause.length > 0)
                .toList();
        Rng rng = new Rng(formulas.get(0).fingerprint());
        Set<List<Integer>> known = new HashSet<>(clauses.keySet());
        List<Block> made = new ArrayList<>();
        for (int tries = 0; tries < NEW_PER_SINGLETON * singletons.size(); tries++) {
            int[] clause = singletons.get(tries % singletons.size()).clone();
            int[] donor = singletons.get(rng.nextInt(singletons.size()));
            int literal = donor[rng.nextInt(donor.length)];
            int place = rng.nextInt(clause.length);
            if ((literal > 0) == (clause[place] > 0)
                    && IntStream.of(clause).noneMatch(other -> Math.abs(other) == Math.abs(literal))) {
                clause[place] = literal;
                if (known.add(sorted(clause))) {
                    made.add(new Block(List.of(clause), new BitSet()));
                }
            }
        }
        return made;
    }
}
