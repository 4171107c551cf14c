package dev.satstream.generators.constraints;

import com.fasterxml.jackson.databind.JsonNode;
import dev.satstream.generators.variation.Example;
import dev.satstream.generators.variation.Variation;
import dev.satstream.generators.variation.VariationGenerator;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** New instances of a problem whose constraints are joined at random, such as XOR systems, matchings and colourings. */
public final class ConstraintGenerator extends VariationGenerator {
    private static final int MAX_TESTED = 12;
    private static final int MAX_TESTED_LITERALS = 100_000;
    // Testing a larger formula would take minutes.
    private static final int MAX_LITERALS = 300_000;
    private static final int MAX_KINDS = 6;
    // Of the clauses. A rarer kind has too few constraints for a test, and stays as it is.
    private static final double LEAST_KIND_SHARE = 0.02;
    // Of the clauses. The edges of a vertex cover are no more than this beside a large counter.
    private static final double LEAST_RANDOM_SHARE = 0.04;
    // A later reading must explain this much more to be worth it.
    private static final double LEAST_GAIN = 1.25;

    // The variance of a Poisson count is its mean. It is less here, since parts with no end are not counted.
    private static final double LEAST_DISPERSION = 0.4;
    private static final double MAX_DISPERSION = 1.3;

    /** The kinds that are joined at random under a reading, and their share of the clauses. */
    private record Explanation(Reading reading, Set<Kind> kinds, Set<Kind> freeDegrees, double share) {}

    @Override
    public String name() {
        return "constraints";
    }

    @Override
    protected String lack() {
        return "no kind of constraint in the formulas is joined at random";
    }

    @Override
    protected Optional<Variation> vary(List<Example> examples, JsonNode stored) {
        // The examples are in random order, so the first ones are a fair sample.
        List<Example> tested = examples.stream()
                .filter(example -> example.formula().literals() <= MAX_LITERALS)
                .limit(Math.max(2, Math.min(MAX_TESTED, MAX_TESTED_LITERALS / Math.max(1, Example.largest(examples)))))
                .toList();
        return tested.stream()
                .max(Comparator.comparingInt(example -> example.formula().literals()))
                .stream()
                .flatMap(largest -> Reading.candidates(largest.formula()).stream())
                .toList()
                .parallelStream()
                .map(reading -> explain(tested, reading))
                .toList()
                .stream()
                .reduce((best, next) -> next.share > LEAST_GAIN * best.share ? next : best)
                .filter(best -> best.share >= LEAST_RANDOM_SHARE)
                .map(best -> Rejoining.of(examples, best.reading, best.kinds, best.freeDegrees));
    }

    private static Explanation explain(List<Example> examples, Reading reading) {
        List<Hypergraph> graphs = examples.stream().map(reading::read).toList();
        Map<Kind, Double> random = new TreeMap<>();
        Rejoining.shares(graphs).entrySet().stream()
                .sorted(Map.Entry.<Kind, Double>comparingByValue().reversed())
                .limit(MAX_KINDS)
                .filter(kind -> kind.getValue() >= LEAST_KIND_SHARE
                        && isInMost(graphs, kind.getKey())
                        && ShortCycles.isRandom(graphs, Invariants.of(graphs, Set.of(kind.getKey()))))
                .forEach(kind -> random.put(kind.getKey(), kind.getValue()));
        Set<Kind> kinds = random.keySet();
        if (kinds.isEmpty()
                || isWiring(graphs, kinds)
                || (kinds.size() > 1 && !ShortCycles.isRandom(graphs, Invariants.of(graphs, kinds)))) {
            return new Explanation(reading, Set.of(), Set.of(), 0);
        }
        Set<Kind> free = kinds.stream()
                .filter(kind -> hasPoissonDegrees(graphs, kind)
                        && ShortCycles.isRandom(
                                graphs, Invariants.of(graphs, Set.of(kind)).withFreeDegrees(Set.of(kind))))
                .collect(Collectors.toSet());
        return new Explanation(
                reading,
                kinds,
                free,
                random.values().stream().mapToDouble(Double::doubleValue).sum());
    }

    /** Constraints that hardly meet each other within one large block are its wiring, such as the steps of a plan. They have no short cycles to lose. */
    private static boolean isWiring(List<Hypergraph> graphs, Set<Kind> kinds) {
        return graphs.stream().noneMatch(graph -> graph.hasSmallBlocksWithout(kinds))
                && graphs.stream()
                                .flatMapToInt(graph -> IntStream.of(graph.degrees(kinds)))
                                .average()
                                .orElse(0)
                        < 2;
    }

    private static boolean hasPoissonDegrees(List<Hypergraph> graphs, Kind kind) {
        double squares = 0;
        double ends = 0;
        for (Hypergraph graph : graphs) {
            int[] degrees = graph.degrees(Set.of(kind));
            double mean = IntStream.of(degrees).average().orElse(0);
            squares += IntStream.of(degrees)
                    .mapToDouble(degree -> (degree - mean) * (degree - mean))
                    .sum();
            ends += IntStream.of(degrees).sum();
        }
        return squares > LEAST_DISPERSION * ends && squares < MAX_DISPERSION * ends;
    }

    private static boolean isInMost(List<Hypergraph> graphs, Kind kind) {
        return 4
                        * graphs.stream()
                                .filter(graph -> graph.of(Set.of(kind)).size() > 1)
                                .count()
                >= 3L * graphs.size();
    }
}
