package dev.satstream.evaluator.scoring;

import dev.satstream.core.BadInputException;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Split;
import dev.satstream.core.UnsatCore;
import dev.satstream.core.score.Baseline;
import dev.satstream.core.score.CoreBaseline;
import dev.satstream.core.score.Estimate;
import dev.satstream.core.score.Metric;
import dev.satstream.kafka.Dataset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The formulas of one split, with what the baselines score on them. */
final class HeldOutSplit {
    /** A formula and its place in the split. */
    record Member(int index, Dataset.Entry entry) {}

    /** Finds a split. It throws {@link BadInputException} if there is none. */
    interface Source {
        HeldOutSplit get(String dataset, Split split);
    }

    /** A range of the number of variables that occur, with both ends in it. */
    record Band(int min, int max) {}

    private static final int BANDS = 4;

    private final Map<String, Dataset.Entry> entries;
    private @Nullable HeldOutSplit lastSample;

    private final List<Band> bands = new ArrayList<>();
    private final Map<String, Member> members = new HashMap<>();
    private final Map<String, Map<String, Double>> baselines = new TreeMap<>();

    HeldOutSplit(Map<String, Dataset.Entry> entries) {
        this.entries = entries;
        entries.forEach((id, entry) -> members.put(id, new Member(members.size(), entry)));
        List<Instance> instances =
                entries.values().stream().map(Dataset.Entry::instance).toList();
        // About as many formulas in each band, and those of one size always in the same.
        int[] sizes = instances.stream()
                .mapToInt(instance -> CompactFormula.usedVariables(instance.formula()))
                .sorted()
                .toArray();
        for (int band = 1, first = 0; first < sizes.length; band++) {
            int max = sizes[Math.max(first, Math.min(sizes.length, band * sizes.length / BANDS) - 1)];
            bands.add(new Band(sizes[first], max));
            while (first < sizes.length && sizes[first] <= max) {
                first++;
            }
        }
    }

    /** The first so many formulas as a split of their own; this split itself for 0, or if it has no more. */
    synchronized HeldOutSplit sample(int size) {
        BadInputException.require(size >= 0, "the sample cannot be negative");
        if (size == 0 || size >= size()) {
            return this;
        }
        if (lastSample == null || lastSample.size() != size) {
            Map<String, Dataset.Entry> first = new LinkedHashMap<>();
            entries.entrySet().stream().limit(size).forEach(entry -> first.put(entry.getKey(), entry.getValue()));
            lastSample = new HeldOutSplit(first);
        }
        return lastSample;
    }

    Member member(String id) {
        Member member = members.get(id);
        if (member == null) {
            throw new BadInputException("the split has no formula with the id '" + id + "'");
        }
        return member;
    }

    List<Band> bands() {
        return bands;
    }

    int bandOf(Formula formula) {
        int variables = CompactFormula.usedVariables(formula);
        return (int) bands.stream().filter(band -> band.max() < variables).count();
    }

    int size() {
        return members.size();
    }

    /** Worked out when they are first needed, since a large split may be scored only on its sample for a long time. */
    synchronized Map<String, Map<String, Double>> baselines() {
        if (baselines.isEmpty()) {
            List<Instance> instances =
                    entries.values().stream().map(Dataset.Entry::instance).toList();
            for (Baseline baseline : Baseline.values()) {
                putBaseline(baseline.key(), baseline.score(instances));
            }
            List<UnsatCore> cores = entries.values().stream()
                    .flatMap(entry -> Stream.ofNullable(entry.instance().core()))
                    .toList();
            for (CoreBaseline baseline : CoreBaseline.values()) {
                putBaseline(baseline.key(), baseline.score(cores));
            }
        }
        return baselines;
    }

    private void putBaseline(String name, Map<Metric, Estimate> scores) {
        scores.forEach((metric, estimate) ->
                baselines.computeIfAbsent(name, same -> new TreeMap<>()).put(metric.key(), estimate.value()));
    }
}
