package dev.satstream.evaluator.scoring;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Instance;
import dev.satstream.core.Split;
import dev.satstream.core.score.Baseline;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The formulas of one split, with what the baselines score on them. */
final class HeldOutSplit {
    /** A formula and its place in the split. */
    record Member(int index, Instance instance) {}

    /** Finds a split. It throws {@link BadInputException} if there is none. */
    interface Source {
        HeldOutSplit get(String dataset, Split split);
    }

    private final Map<String, Member> members = new HashMap<>();
    private final Map<String, Map<String, Double>> baselines = new TreeMap<>();

    HeldOutSplit(Map<String, Instance> instances) {
        instances.forEach((id, instance) -> members.put(id, new Member(members.size(), instance)));
        for (Baseline baseline : Baseline.values()) {
            Map<String, Double> scores = new TreeMap<>();
            baseline.score(List.copyOf(instances.values()))
                    .forEach((metric, estimate) -> scores.put(metric.key(), estimate.value()));
            baselines.put(baseline.key(), scores);
        }
    }

    Member member(String id) {
        Member member = members.get(id);
        if (member == null) {
            throw new BadInputException("the split has no formula with the id '" + id + "'");
        }
        return member;
    }

    int size() {
        return members.size();
    }

    Map<String, Map<String, Double>> baselines() {
        return baselines;
    }
}
