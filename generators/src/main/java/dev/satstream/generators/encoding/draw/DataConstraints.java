package dev.satstream.generators.encoding.draw;

import dev.satstream.generators.encoding.encoder.DataRule;
import dev.satstream.generators.encoding.encoder.Encoder;
import dev.satstream.generators.encoding.encoder.Encoding;
import dev.satstream.generators.encoding.encoder.Relation;
import dev.satstream.generators.structure.ClauseList;
import dev.satstream.generators.structure.UnionFind;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What holds for one relation in all the benchmark's instances.
 *
 * @param degrees for each side of the relation
 * @param connected whether it is a connected graph
 * @param inBlocks whether it is a graph in {@link Blocks}
 * @param selfless whether no owner is a member of its own list
 * @param clashFree whether its unit clauses never contradict a binary or another unit clause
 * @param noise how much the number of tuples varies at one size, where 1 is as much as if each were tossed for
 */
public record DataConstraints(
        List<Degrees> degrees, boolean connected, boolean inBlocks, boolean selfless, boolean clashFree, double noise) {
    private static final int QUANTILES = 32;
    // The variance of degrees, relative to that of uniform draws. Between these, uniform draws are near enough.
    private static final double LEAST_DISPERSION = 0.55;
    private static final double MOST_DISPERSION = 1.8;

    /**
     * How many tuples the values of a side are in.
     *
     * @param spread equally likely distances from the mean, in standard deviations of uniform draws; none if the draws are uniform
     */
    public record Degrees(boolean neverZero, boolean neverFull, List<Double> spread) {
        public boolean areEqual() {
            return !spread.isEmpty() && spread.stream().allMatch(distance -> distance == 0);
        }
    }

    public static DataConstraints of(Encoding encoding, int place, List<Encoding.Data> instances, double noise) {
        Relation relation = encoding.relations().get(place);
        int last = relation.arity() - 1;
        return new DataConstraints(
                IntStream.of(relation.sides())
                        .mapToObj(side -> degrees(relation, place, side, instances))
                        .toList(),
                relation.isGraph()
                        && instances.stream()
                                .allMatch(data -> isConnected(
                                        data.tuples().get(place),
                                        data.sizes()[relation.domains().get(0)])),
                relation.isGraph()
                        && instances.stream()
                                .allMatch(data -> Blocks.areIn(
                                        data.tuples().get(place),
                                        data.sizes()[relation.domains().get(0)])),
                relation.lists()
                        && relation.domains().get(0).equals(relation.domains().get(last))
                        && instances.stream()
                                .flatMap(data -> data.tuples().get(place).stream())
                                .allMatch(tuple -> tuple[0] != tuple[last]),
                encoding.rulesOf(place).stream().allMatch(DataRule::isUnit)
                        && instances.stream().allMatch(data -> isClashFree(encoding, place, data)),
                noise);
    }

    /** Whether some side's degrees are all equal, so that no tuple can be added or removed alone. */
    public boolean isRegular() {
        return degrees.stream().anyMatch(Degrees::areEqual);
    }

    /** The standard deviation of a value's degree, if so many tuples are drawn uniformly. */
    static double deviation(Relation relation, int side, int count, int[] sizes) {
        double share = relation.width(side) / (double) sizes[relation.domains().get(side)];
        double space = relation.space(sizes);
        return Math.sqrt(Math.max(0, count * share * (1 - share) * (space - count) / Math.max(1, space - 1)));
    }

    /** The degree of a value that is in every tuple that it can be in. */
    static long fullDegree(Relation relation, int side, int[] sizes) {
        return Math.round(relation.space(sizes)
                * relation.width(side)
                / sizes[relation.domains().get(side)]);
    }

    private static Degrees degrees(Relation relation, int place, int side, List<Encoding.Data> instances) {
        boolean neverZero = true;
        boolean neverFull = true;
        DoubleStream.Builder all = DoubleStream.builder();
        for (Encoding.Data data : instances) {
            List<int[]> tuples = data.tuples().get(place);
            int[] degrees = relation.degrees(side, tuples, data.sizes());
            IntSummaryStatistics range = IntStream.of(degrees).summaryStatistics();
            neverZero &= range.getMin() > 0;
            neverFull &= range.getMax() < fullDegree(relation, side, data.sizes());
            double deviation = deviation(relation, side, tuples.size(), data.sizes());
            if (deviation > 0) {
                IntStream.of(degrees).forEach(degree -> all.add((degree - range.getAverage()) / deviation));
            }
        }
        double[] distances = all.build().sorted().toArray();
        double dispersion = DoubleStream.of(distances).map(z -> z * z).average().orElse(1);
        return new Degrees(
                neverZero,
                neverFull,
                dispersion > LEAST_DISPERSION && dispersion < MOST_DISPERSION
                        ? List.of()
                        : IntStream.range(0, QUANTILES)
                                .mapToObj(q ->
                                        Math.round(100 * distances[(int) ((q + 0.5) / QUANTILES * distances.length)])
                                                / 100.0)
                                .toList());
    }

    static boolean isConnected(List<int[]> edges, int vertices) {
        UnionFind linked = new UnionFind(vertices);
        int parts = vertices;
        for (int[] edge : edges) {
            if (linked.join(edge[0], edge[1])) {
                parts--;
            }
        }
        return parts == 1;
    }

    private static boolean isClashFree(Encoding encoding, int place, Encoding.Data data) {
        Encoder encoder = new Encoder(encoding, data.sizes());
        Clashes clashes = new Clashes(encoder.encode(data.tuples().subList(0, place)));
        ClauseList units = new ClauseList();
        encoder.loops(place).forEach(loop -> loop.write(data.tuples().get(place), units));
        clashes.add(units);
        return !clashes.any(units);
    }
}
