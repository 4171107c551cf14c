package dev.satstream.model.network;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;

/**
 * The formulas of a training step, with all that is known of them.
 *
 * @param cores for each instance, the variables of an unsatisfiable core; none where it is not known
 */
public record Targets(List<Instance> instances, List<BitSet> cores) {
    static Targets withoutCores(List<Instance> instances) {
        return new Targets(instances, Collections.nCopies(instances.size(), new BitSet()));
    }

    Targets at(List<Integer> places) {
        return new Targets(
                places.stream().map(instances::get).toList(),
                places.stream().map(cores::get).toList());
    }

    List<Formula> formulas() {
        return instances.stream().map(Instance::formula).toList();
    }
}
