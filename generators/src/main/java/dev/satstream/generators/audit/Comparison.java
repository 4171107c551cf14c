package dev.satstream.generators.audit;

import dev.satstream.core.Instance;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One distribution in real and in synthetic formulas, as the share of each bin. */
public record Comparison(
        String key, String title, String axis, SortedMap<Integer, Double> real, SortedMap<Integer, Double> synthetic) {
    /** Counts what the function reports of each instance. */
    public static Comparison of(
            String key,
            String title,
            String axis,
            List<Instance> real,
            List<Instance> synthetic,
            Function<Instance, IntStream> values) {
        return new Comparison(key, title, axis, shares(real, values), shares(synthetic, values));
    }

    private static SortedMap<Integer, Double> shares(List<Instance> instances, Function<Instance, IntStream> values) {
        Map<Integer, Long> counts = instances.parallelStream()
                .flatMap(instance -> values.apply(instance).boxed())
                .collect(Collectors.groupingBy(bin -> bin, Collectors.counting()));
        double total = counts.values().stream().mapToLong(Long::longValue).sum();
        SortedMap<Integer, Double> shares = new TreeMap<>();
        counts.forEach((bin, count) -> shares.put(bin, count / total));
        return shares;
    }

    List<Integer> bins() {
        return Stream.concat(real.keySet().stream(), synthetic.keySet().stream())
                .distinct()
                .sorted()
                .toList();
    }

    /** Total variation: 0 for equal distributions, 1 for ones that share nothing. */
    public double distance() {
        return bins().stream()
                        .mapToDouble(bin -> Math.abs(real.getOrDefault(bin, 0.0) - synthetic.getOrDefault(bin, 0.0)))
                        .sum()
                / 2;
    }
}
