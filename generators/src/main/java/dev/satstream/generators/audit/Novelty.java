package dev.satstream.generators.audit;

import dev.satstream.core.Rng;
import dev.satstream.core.Split;
import dev.satstream.generators.structure.Colors;
import dev.satstream.producer.benchmark.Benchmark;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The share of formulas that are no renumbered copy of a train formula, or of an earlier one of their own kind.
 *
 * @param whole over all the synthetic formulas of the audit
 * @param synthetic the mean over sets of as many as the fresh real ones, since repeats grow with the count
 * @param real over the valid split, which stands for fresh real formulas; null if there is none
 */
public record Novelty(
        double whole, double synthetic, @Nullable Double real) {
    static Novelty of(Benchmark benchmark, Sample synthetic) {
        Set<Long> known = new HashSet<>(hashes(benchmark.training()));
        List<Long> made = synthetic.instances.parallelStream()
                .map(instance -> Colors.hash(instance.formula()))
                .toList();
        List<Benchmark.Entry> valid = new ArrayList<>(benchmark.split(Split.VALID));
        new Rng(0).shuffle(valid);
        int count = valid.isEmpty() ? made.size() : Math.min(valid.size(), made.size());
        return new Novelty(
                share(made, known),
                IntStream.range(0, made.size() / count)
                        .mapToDouble(set -> share(made.subList(set * count, (set + 1) * count), known))
                        .average()
                        .orElseThrow(),
                valid.isEmpty() ? null : share(hashes(valid.subList(0, count)), known));
    }

    private static List<Long> hashes(List<Benchmark.Entry> entries) {
        return entries.parallelStream()
                .map(entry ->
                        Colors.hash(Sample.asANetworkSeesIt(entry.instance()).formula()))
                .toList();
    }

    private static double share(List<Long> hashes, Set<Long> known) {
        return hashes.stream().distinct().filter(hash -> !known.contains(hash)).count() / (double) hashes.size();
    }

    /** Synthetic over real. */
    public double ratio() {
        return real == null ? synthetic : real == 0 ? 1 : synthetic / real;
    }
}
