package dev.satstream.generators.constraints;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.VariableGraph;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Tests whether a kind of constraint is an instance's random data, or the encoder's own structure. A counter, an adder and a grid are full
 * of triangles and squares, which moving their constraints destroys. Random data has as many afterwards as before.
 */
final class ShortCycles {
    private static final int MIXES = 48;
    // Of the neighbours' neighbours, in one formula. A dense formula differs from a random one by little, which only a
    // large sample shows.
    private static final int MAX_VISITS = 3_000_000;
    // In standard deviations among the mixes of one formula. A smaller shift does not tell a real formula from a mixed
    // one.
    private static final double MAX_SHIFT = 1.5;
    private static final double STANDARD_ERRORS = 4;

    // Of the constraints. Where the invariants leave them no room, a mix is like the real formula whatever its
    // structure.
    private static final double LEAST_MOVED = 0.6;

    private ShortCycles() {}

    /** Whether formulas that are mixed within these invariants have as many as the real ones. */
    static boolean isRandom(List<Hypergraph> graphs, Invariants invariants) {
        List<Mixer> mixers = graphs.stream()
                .map(graph -> new Mixer(graph, invariants))
                .filter(mixer -> mixer.moved() > 0)
                .toList();
        int mixes = Math.max(2, MIXES / mixers.size());
        double[] shifts = new double[2];
        double[] variances = new double[2];
        double moves = 0;
        Rng rng = new Rng(0);
        for (Mixer mixer : mixers) {
            List<int[]> before = mixer.scopes();
            List<int[]> after = mixer.scopes(rng);
            moves += IntStream.range(0, mixer.moved())
                            .filter(c -> !Arrays.equals(
                                    before.get(c),
                                    IntStream.of(after.get(c)).sorted().toArray()))
                            .count()
                    / (double) mixer.moved()
                    / mixers.size();
            double[] real = count(mixer, before);
            List<double[]> mixed = Stream.generate(() -> count(mixer, mixer.scopes(rng)))
                    .limit(mixes)
                    .toList();
            for (int i = 0; i < real.length; i++) {
                int length = i;
                double mean = mixed.stream()
                        .mapToDouble(counts -> counts[length])
                        .average()
                        .orElseThrow();
                shifts[i] += (real[i] - mean) / mixers.size();
                variances[i] += mixed.stream()
                                .mapToDouble(counts -> (counts[length] - mean) * (counts[length] - mean))
                                .sum()
                        / (mixes - 1)
                        / mixers.size();
            }
        }
        double limit = Math.max(MAX_SHIFT, STANDARD_ERRORS / Math.sqrt(mixers.size()));
        return moves > LEAST_MOVED
                && IntStream.range(0, shifts.length)
                        .allMatch(i -> Math.abs(shifts[i]) <= limit * Math.sqrt(variances[i]));
    }

    /** The mean triangles and squares through two ends of a moved constraint. They are taken as roots, so that no hub decides alone. */
    private static double[] count(Mixer mixer, List<int[]> scopes) {
        int parts = mixer.graph.parts().count();
        VariableGraph graph = VariableGraph.of(Formula.of(
                parts,
                scopes.stream()
                        .map(scope -> IntStream.of(scope).map(part -> part + 1).toArray())
                        .toList()));
        int[] stamps = new int[parts];
        double[] sums = new double[2];
        int pairs = 0;
        long visits = IntStream.range(0, parts)
                        .mapToLong(part -> (long) graph.degree(part) * graph.degree(part))
                        .sum()
                / parts
                * mixer.moved();
        for (int c = 0; c < mixer.moved(); c += 1 + (int) (visits / MAX_VISITS)) {
            // Ends are in the order of their numbers, which means nothing, so a real formula's first two are no fair
            // pair.
            Rng rng = new Rng(c);
            int[] scope = scopes.get(c);
            int one = rng.nextInt(scope.length);
            int from = scope[one];
            int to = scope[(one + 1 + rng.nextInt(scope.length - 1)) % scope.length];
            int stamp = ++pairs;
            graph.neighbours(to).forEach(other -> stamps[other] = stamp);
            stamps[from] = 0;
            sums[0] += Math.sqrt(graph.markedNeighbours(from, stamps, stamp));
            sums[1] += Math.sqrt(graph.neighbours(from)
                    .filter(other -> other != to)
                    .mapToDouble(other -> graph.markedNeighbours(other, stamps, stamp))
                    .sum());
        }
        return new double[] {sums[0] / pairs, sums[1] / pairs};
    }
}
