package dev.satstream.evaluator.scoring;

import dev.satstream.core.Instance;
import dev.satstream.core.score.Prediction;
import dev.satstream.core.score.Tally;
import dev.satstream.schemas.avro.Interval;
import dev.satstream.schemas.avro.SizeBand;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The running sums of one point: for the whole split, and for each of its bands of size. */
final class SplitTally {
    private final HeldOutSplit split;
    // The whole split first.
    private final List<Tally> tallies = new ArrayList<>();

    /** Goes on from what {@link #sums} returned, or starts afresh from no sums. */
    SplitTally(HeldOutSplit split, List<Double> sums) {
        this.split = split;
        int each = new Tally().sums().size();
        for (int at = 0; at <= split.bands().size() * each; at += each) {
            tallies.add(at < sums.size() ? Tally.resume(sums.subList(at, at + each)) : new Tally());
        }
    }

    void add(Instance instance, Prediction prediction) {
        tallies.get(0).add(instance, prediction);
        tallies.get(1 + split.bandOf(instance.formula())).add(instance, prediction);
    }

    List<Double> sums() {
        return tallies.stream().flatMap(tally -> tally.sums().stream()).toList();
    }

    boolean isComplete() {
        return tallies.get(0).formulas() == split.size();
    }

    Map<String, Interval> metrics() {
        return intervals(tallies.get(0));
    }

    List<SizeBand> sizes() {
        return IntStream.range(0, split.bands().size())
                .mapToObj(i -> new SizeBand(
                        split.bands().get(i).min(),
                        split.bands().get(i).max(),
                        tallies.get(1 + i).formulas(),
                        intervals(tallies.get(1 + i))))
                .toList();
    }

    private static Map<String, Interval> intervals(Tally tally) {
        Map<String, Interval> metrics = new TreeMap<>();
        tally.estimates()
                .forEach((metric, estimate) ->
                        metrics.put(metric.key(), new Interval(estimate.value(), estimate.low(), estimate.high())));
        return metrics;
    }
}
