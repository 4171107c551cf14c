package dev.satstream.generators.encoding.size;

import dev.satstream.core.Formula;
import dev.satstream.generators.encoding.draw.DataConstraints;
import dev.satstream.generators.encoding.draw.Witnesses;
import dev.satstream.generators.encoding.encoder.Encoder;
import dev.satstream.generators.encoding.encoder.Encoding;
import dev.satstream.generators.encoding.encoder.InstanceSize;
import dev.satstream.generators.encoding.encoder.Relation;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Takes an instance's size to another number of variables. Each domain grows as much as it varies in the benchmark, so that three
 * colours stay three, and none faster than the largest. Where none varies, the largest ones grow.
 */
public final class Scaling {
    private static final double SPARSE = 0.25;
    private static final int NEARLY_EQUAL = 2;

    private final Encoding encoding;
    private final List<DataConstraints> constraints;
    private final int[] least;
    private final double[] exponents;
    // The first domain from which a domain always differs by the same amount.
    private final int[] leaders;

    public Scaling(Encoding encoding, List<DataConstraints> constraints, List<InstanceSize> seen) {
        this(encoding, constraints, seen, false);
    }

    /** @param keepsRatios whether all domains that vary grow alike, so that there are never more pigeons than holes */
    Scaling(Encoding encoding, List<DataConstraints> constraints, List<InstanceSize> seen, boolean keepsRatios) {
        this.encoding = encoding;
        this.constraints = constraints;
        int domains = encoding.domains();
        int own = encoding.layout().domains();
        List<IntSummaryStatistics> ranges = IntStream.range(0, domains)
                .mapToObj(
                        d -> seen.stream().mapToInt(one -> one.domains().get(d)).summaryStatistics())
                .toList();
        least = ranges.stream().mapToInt(IntSummaryStatistics::getMin).toArray();
        double[] spreads = ranges.stream()
                .mapToDouble(range -> StrictMath.log(range.getMax() / (double) range.getMin()))
                .toArray();
        int largest = Arrays.stream(least, 0, own).max().orElseThrow();
        double pace = IntStream.range(0, own)
                .filter(d -> spreads[d] > 0)
                .boxed()
                .max(Comparator.comparingDouble(d -> ranges.get(d).getAverage()))
                .map(d -> spreads[d])
                .orElse(0.0);
        exponents = IntStream.range(0, domains)
                .mapToDouble(d -> d >= own
                        ? 1
                        : pace > 0 ? Math.min(1, spreads[d] / pace) : least[d] >= largest - NEARLY_EQUAL ? 1 : 0)
                .map(exponent -> keepsRatios ? Math.signum(exponent) : exponent)
                .toArray();
        leaders = IntStream.range(0, domains)
                .map(d -> d >= own || exponents[d] == 0
                        ? d
                        : IntStream.rangeClosed(0, d)
                                .filter(e -> exponents[e] > 0
                                        && seen.stream()
                                                .allMatch(one -> one.domains().get(d)
                                                                - one.domains().get(e)
                                                        == least[d] - least[e]))
                                .findFirst()
                                .orElseThrow())
                .toArray();
    }

    /** Whether the rules alone have a solution at this size, as far as a short search tells. If not, no data makes a SAT formula. */
    boolean isSolvable(InstanceSize from, int variables) {
        return Witnesses.exist(new Encoder(encoding, scale(from, variables).sizes()));
    }

    public int variables(InstanceSize size) {
        return (int) encoding.layout().variables(size.sizes());
    }

    /** The size whose number of variables is nearest. Sparse data keeps its mean degree, and dense data its density. */
    public InstanceSize scale(InstanceSize from, int variables) {
        int[] base = from.sizes();
        double low = -20;
        double high = 20;
        for (int step = 0; step < 50; step++) {
            double middle = (low + high) / 2;
            if (encoding.layout().variables(sizes(base, middle)) < variables) {
                low = middle;
            } else {
                high = middle;
            }
        }
        int[] sizes = Stream.of(sizes(base, high), sizes(base, low))
                .min(Comparator.comparingDouble(
                        one -> Math.abs(encoding.layout().variables(one) - variables)))
                .orElseThrow();
        return InstanceSize.of(sizes, IntStream.range(0, constraints.size()).map(r -> {
            Relation relation = encoding.relations().get(r);
            int first = relation.domains().get(0);
            double density = from.tuples().get(r) / relation.space(base);
            double count = density < SPARSE || constraints.get(r).isRegular()
                    ? from.tuples().get(r) * (double) sizes[first] / base[first]
                    : density * relation.space(sizes);
            return TupleCounts.allowed(relation, constraints.get(r), count, sizes);
        }));
    }

    private int[] sizes(int[] base, double growth) {
        int[] sizes = new int[base.length];
        for (int d = 0; d < sizes.length; d++) {
            sizes[d] = leaders[d] < d
                    ? sizes[leaders[d]] + base[d] - base[leaders[d]]
                    : (int) Math.max(
                            least[d],
                            Math.min(
                                    Formula.MAX_VARIABLES, Math.rint(base[d] * StrictMath.exp(growth * exponents[d]))));
        }
        return sizes;
    }

    /** The same domains with data that is tighter, or looser if the amount is negative. It is in log-odds of a tuple, or for sets of one size in the logarithm of their number. */
    InstanceSize tighten(InstanceSize size, double amount) {
        int tightened = encoding.relationToTighten(size.tuples());
        if (tightened < 0) {
            return size;
        }
        Relation relation = encoding.relations().get(tightened);
        int[] sizes = size.sizes();
        int owners = relation.domains().get(0);
        double count = size.tuples().get(tightened);
        if (owners >= encoding.layout().domains() && constraints.get(tightened).isRegular()) {
            double members = count / sizes[owners];
            sizes[owners] = (int) Math.max(1, Math.rint(sizes[owners] * StrictMath.exp(amount)));
            count = members * sizes[owners];
        } else if (!constraints.get(tightened).isRegular()) {
            double space = relation.space(sizes);
            double odds = Math.max(0.5, count)
                    / Math.max(0.5, space - count)
                    * StrictMath.exp(encoding.widens(tightened) ? -amount : amount);
            count = space * odds / (1 + odds);
        }
        int changed = TupleCounts.allowed(relation, constraints.get(tightened), count, sizes);
        return InstanceSize.of(
                sizes,
                IntStream.range(0, constraints.size())
                        .map(r -> r == tightened ? changed : size.tuples().get(r)));
    }
}
