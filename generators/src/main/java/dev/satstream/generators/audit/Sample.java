package dev.satstream.generators.audit;

import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.Gap;
import dev.satstream.generators.structure.Statistic;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Some formulas over the variables that occur in them, with their statistics. */
final class Sample {
    final List<Instance> instances;
    /** The same in their own numbering. */
    final List<Instance> originals;

    private final List<double[]> statistics;

    private Sample(List<Instance> originals) {
        this.originals = originals;
        instances = originals.parallelStream().map(Sample::asANetworkSeesIt).toList();
        statistics = instances.parallelStream()
                .map(instance -> Statistic.all(instance.formula()))
                .toList();
    }

    /** A seeded choice of so many entries, or of fewer once they have so many literals. */
    static List<Instance> choose(List<Benchmark.Entry> entries, int count, long literals) {
        List<Benchmark.Entry> shuffled = new ArrayList<>(entries);
        new Rng(0).shuffle(shuffled);
        List<Instance> chosen = new ArrayList<>();
        for (long size = 0; chosen.size() < Math.min(count, shuffled.size()) && size < literals; ) {
            Instance next = shuffled.get(chosen.size()).instance();
            chosen.add(next);
            size += next.formula().literals();
        }
        return chosen;
    }

    static Sample of(List<Benchmark.Entry> entries, int count, long literals) {
        return new Sample(choose(entries, count, literals));
    }

    static Sample of(FormulaStream stream, int count) {
        return new Sample(
                LongStream.range(0, count).parallel().mapToObj(stream::get).toList());
    }

    static List<Instance> draw(FormulaStream stream, long from, int count) {
        return LongStream.range(from, from + count)
                .parallel()
                .mapToObj(stream::get)
                .map(Sample::asANetworkSeesIt)
                .toList();
    }

    static Instance asANetworkSeesIt(Instance instance) {
        return CompactFormula.withoutRepeats(CompactFormula.normalized(instance));
    }

    /** The places of the formulas of a label. */
    List<Integer> with(Label label) {
        return IntStream.range(0, instances.size())
                .filter(i -> instances.get(i).label() == label)
                .boxed()
                .toList();
    }

    List<Formula> formulas(Label label) {
        return with(label).stream().map(i -> instances.get(i).formula()).toList();
    }

    /** Every statistic against that of synthetic formulas, for each label that both sides have. */
    Map<Label, List<Gap>> gaps(Sample synthetic) {
        Map<Label, List<Gap>> gaps = new EnumMap<>(Label.class);
        Stream.of(Label.values())
                .filter(label ->
                        !with(label).isEmpty() && !synthetic.with(label).isEmpty())
                .forEach(label -> gaps.put(
                        label,
                        Stream.of(Statistic.values())
                                .map(statistic ->
                                        Gap.of(statistic, values(label, statistic), synthetic.values(label, statistic)))
                                .toList()));
        return gaps;
    }

    private double[] values(Label label, Statistic statistic) {
        return with(label).stream()
                .mapToDouble(i -> statistics.get(i)[statistic.ordinal()])
                .toArray();
    }

    /** A formula's cheap features, and then its statistics. */
    double[] row(int place) {
        return DoubleStream.concat(
                        Arrays.stream(Feature.all(instances.get(place).formula())),
                        Arrays.stream(statistics.get(place)))
                .toArray();
    }
}
