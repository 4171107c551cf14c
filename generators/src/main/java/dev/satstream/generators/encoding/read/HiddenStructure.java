package dev.satstream.generators.encoding.read;

import dev.satstream.core.Rng;
import dev.satstream.generators.encoding.encoder.Relation;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds a relation that is no free data. Any formula can be read back exactly if its rules are taken for data, but then redrawing the
 * data breaks them. Such tuples repeat themselves far more than they do once each side's values are dealt out again at random.
 */
final class HiddenStructure {
    private static final int MAX_INSTANCES = 40;

    private HiddenStructure() {}

    /** @param instances the relation's tuples in each */
    static boolean isIn(Relation relation, List<List<int[]>> instances) {
        List<List<int[]>> real = instances.subList(0, Math.min(MAX_INSTANCES, instances.size()));
        Rng rng = new Rng(0);
        List<List<int[]>> dealt =
                real.stream().map(tuples -> dealtAgain(relation, tuples, rng)).toList();
        for (int side : relation.sides().length > 1 ? relation.sides() : new int[0]) {
            Function<int[], List<Integer>> inside = tuple -> columns(tuple, column -> relation.side(column) == side);
            Function<int[], List<Integer>> outside = tuple -> columns(tuple, column -> relation.side(column) != side);
            // A rule "for each colour" shows as few distinct tuples once the colour is left out.
            ToLongFunction<List<int[]>> projections =
                    tuples -> tuples.stream().map(outside).distinct().count();
            // A rule that joins two graphs shows as many values that have the very same partners.
            ToLongFunction<List<int[]>> partnerSets = tuples -> Set.copyOf(tuples.stream()
                            .collect(Collectors.groupingBy(inside, Collectors.mapping(outside, Collectors.toSet())))
                            .values())
                    .size();
            for (ToLongFunction<List<int[]>> variety : List.of(projections, partnerSets)) {
                if (2 * real.stream().mapToLong(variety).sum()
                        < dealt.stream().mapToLong(variety).sum()) {
                    return true;
                }
            }
        }
        return false;
    }

    private static List<Integer> columns(int[] tuple, IntPredicate wanted) {
        return IntStream.range(0, tuple.length)
                .filter(wanted)
                .mapToObj(column -> tuple[column])
                .toList();
    }

    /** Each side keeps its values and their degrees. */
    private static List<int[]> dealtAgain(Relation relation, List<int[]> tuples, Rng rng) {
        List<int[]> dealt = tuples.stream().map(int[]::clone).toList();
        for (int side : relation.sides()) {
            List<int[]> shuffled = new ArrayList<>(tuples);
            rng.shuffle(shuffled);
            for (int t = 0; t < dealt.size(); t++) {
                System.arraycopy(shuffled.get(t), side, dealt.get(t), side, relation.width(side));
            }
        }
        return dealt;
    }
}
