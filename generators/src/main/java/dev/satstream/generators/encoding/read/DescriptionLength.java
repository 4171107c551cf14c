package dev.satstream.generators.encoding.read;

import dev.satstream.generators.encoding.encoder.ClauseParser;
import dev.satstream.generators.encoding.encoder.Clauses;
import dev.satstream.generators.encoding.encoder.Grid;
import dev.satstream.generators.encoding.encoder.Guard;
import dev.satstream.generators.encoding.encoder.Pattern;
import dev.satstream.generators.encoding.encoder.Relation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The bits that a formula takes under a layout. The right layout makes it short, since a loop of the encoder then shows as one
 * pattern whose values fill a box. This is the minimum description length principle (Rissanen, 1978).
 */
final class DescriptionLength {
    // No encoder has more loops, while a wrong layout soon shows more patterns.
    private static final int MAX_PATTERNS = 64;
    private static final double PATTERN_BITS = 16;
    private static final double ATOM_BITS = 8;
    private static final double AXIS_BITS = 8;

    private DescriptionLength() {}

    static double of(Clauses clauses, Grid grid) {
        ClauseParser parser = new ClauseParser(grid);
        Map<Long, Tuples> patterns = new LinkedHashMap<>();
        double bits =
                AXIS_BITS * grid.layout.arrays().stream().mapToInt(List::size).sum();
        for (int[] clause : clauses.all) {
            if (patterns.size() > MAX_PATTERNS) {
                return Double.POSITIVE_INFINITY;
            } else if (parser.parse(clause)) {
                patterns.computeIfAbsent(parser.patternHash(), first -> new Tuples(parser.pattern(), grid))
                        .add(parser);
            } else {
                bits += choose(2.0 * clauses.variables, clause.length);
            }
        }
        return bits + patterns.values().stream().mapToDouble(Tuples::bits).sum();
    }

    /** The bits that name {@code k} things among {@code n}, by the entropy bound. */
    static double choose(double n, double k) {
        return k <= 0 || k >= n ? 0 : (k * Math.log(n / k) - (n - k) * Math.log1p(-k / n)) / Math.log(2);
    }

    /** The values of one pattern's clauses. They are coded for each domain alone, and then as a part of the product. */
    private static final class Tuples {
        private final Projection[] projections;
        private final Set<Integer> sets = new HashSet<>();
        private final int setAxis;
        // The first two domains with two slots, if there are two.
        private final List<Projection> pairs;
        private boolean isDiagonal;
        private double bits;
        private int count;

        Tuples(Pattern pattern, Grid grid) {
            projections = pattern.domains().stream()
                    .distinct()
                    .map(domain -> new Projection(pattern.slots(other -> other == domain), grid.sizes[domain]))
                    .toArray(Projection[]::new);
            pairs = Stream.of(projections)
                    .filter(one -> one.slots.length == 2)
                    .limit(2)
                    .toList();
            isDiagonal = pairs.size() == 2;
            setAxis = pattern.setAtom()
                    .map(atom -> grid.lengths[atom.array()][atom.terms().indexOf(Pattern.SET)])
                    .orElse(0);
            bits = PATTERN_BITS + ATOM_BITS * pattern.atoms().size();
        }

        void add(ClauseParser parsed) {
            count++;
            isDiagonal =
                    isDiagonal && pairs.get(0).distance(parsed) == pairs.get(1).distance(parsed);
            for (Projection projection : projections) {
                projection.add(parsed);
            }
            if (setAxis > 0 && sets.add(Arrays.hashCode(parsed.members()))) {
                bits += choose(setAxis, parsed.members().length);
            }
        }

        double bits() {
            double product = Math.max(1, sets.size());
            double sum = bits;
            for (Projection projection : projections) {
                product *= projection.distinct.size();
                sum += projection.bits();
            }
            // On a board of n by n, about one pair of pairs in n is equally far apart.
            return sum + choose(isDiagonal ? product / pairs.get(0).size : product, count);
        }
    }

    /** The values in one domain's slots, coded as a part of the least box of gaps that holds them. */
    private static final class Projection {
        private final int[] slots;
        private final int size;
        private final Set<Long> distinct = new HashSet<>();
        private final int[] least;
        private final int[] most;

        Projection(int[] slots, int size) {
            this.slots = slots;
            this.size = size;
            least = new int[slots.length + 1];
            most = new int[slots.length + 1];
            Arrays.fill(least, size);
        }

        int distance(ClauseParser parsed) {
            return parsed.value(slots[1]) - parsed.value(slots[0]);
        }

        void add(ClauseParser parsed) {
            long code = 0;
            int before = 0;
            for (int rank = 0; rank <= slots.length; rank++) {
                int value = rank == slots.length ? size - 1 : parsed.value(slots[rank]);
                least[rank] = Math.min(least[rank], value - before);
                most[rank] = Math.max(most[rank], value - before);
                code = code * 1_000_003 + value;
                before = value;
            }
            distinct.add(code);
        }

        double bits() {
            List<Guard.Gap> gaps = new ArrayList<>();
            double bounds = 0;
            for (int rank = 0; rank < least.length; rank++) {
                gaps.add(new Guard.Gap(least[rank], least[rank] == most[rank]));
                bounds += 2 * Math.log(1.0 + least[rank] - GuardWidening.floor(rank, least.length)) / Math.log(2);
            }
            double box = new Guard.Span(0, gaps).count(size);
            return Math.min(
                    choose(Relation.binomial(size, slots.length), distinct.size()),
                    bounds + choose(box, distinct.size()));
        }
    }
}
