package dev.satstream.generators.recombine;

import dev.satstream.core.ClauseTable;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.Randomness;
import dev.satstream.generators.structure.UnionFind;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Finds the formulas that one encoder wrote for problems of one size. An encoder writes some type of clause, such as the
 * "at least one" of each row, alike for every problem. So formulas belong together if they have the same variables, and the very
 * same clauses of some width and number of negative literals, and those clauses reach a good part of the variables.
 */
final class EncoderGroups {
    private static final double LEAST_REACH = 0.25;

    /** All the clauses of one type in one formula. */
    private static final class Type {
        final BitSet variables = new BitSet();
        final Set<Long> hashes = new HashSet<>();
    }

    private EncoderGroups() {}

    /** For each formula, the same as a skeleton with blocks; empty for one that no other belongs with. No clause may name a variable twice. */
    static List<Optional<Recombined>> of(List<Formula> formulas) {
        UnionFind groups = new UnionFind(formulas.size());
        Map<Long, Integer> firstWith = new HashMap<>();
        List<long[]> keys = formulas.parallelStream().map(EncoderGroups::keys).toList();
        for (int f = 0; f < formulas.size(); f++) {
            int own = f;
            LongStream.of(keys.get(f)).forEach(key -> groups.join(own, firstWith.computeIfAbsent(key, first -> own)));
        }
        List<Optional<Recombined>> found = new ArrayList<>(Collections.nCopies(formulas.size(), Optional.empty()));
        for (List<Integer> members : IntStream.range(0, formulas.size())
                .boxed()
                .collect(Collectors.groupingBy(groups::root))
                .values()) {
            List<Recombined> split =
                    new BlockFinder(members.stream().map(formulas::get).toList()).find();
            for (int i = 0; i < split.size(); i++) {
                found.set(members.get(i), Optional.of(split.get(i)));
            }
        }
        return found;
    }

    private static long[] keys(Formula formula) {
        Map<Long, Type> types = new HashMap<>();
        for (int c = 0; c < formula.clauses(); c++) {
            Type type = types.computeIfAbsent(
                    (long) formula.width(c) << 32 | Randomness.negatives(formula, c), first -> new Type());
            int[] clause = formula.clause(c);
            type.hashes.add(ClauseTable.hash(clause, 0, clause.length));
            IntStream.of(clause).forEach(literal -> type.variables.set(Math.abs(literal)));
        }
        int used = CompactFormula.usedVariables(formula);
        // One clause alone may well be the same by chance.
        return types.values().stream()
                .filter(type -> type.hashes.size() > 1 && type.variables.cardinality() >= LEAST_REACH * used)
                .mapToLong(type -> Rng.combine(
                        type.hashes.stream().mapToLong(Long::longValue).sum(), formula.variables()))
                .toArray();
    }
}
