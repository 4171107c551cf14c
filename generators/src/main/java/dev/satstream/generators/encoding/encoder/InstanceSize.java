package dev.satstream.generators.encoding.encoder;

import java.util.List;
import java.util.stream.IntStream;

/** The sizes of an instance's domains, and the number of tuples in each of its relations. */
public record InstanceSize(List<Integer> domains, List<Integer> tuples) {
    public static InstanceSize of(int[] domains, IntStream tuples) {
        return new InstanceSize(
                IntStream.of(domains).boxed().toList(), tuples.boxed().toList());
    }

    public int[] sizes() {
        return domains.stream().mapToInt(Integer::intValue).toArray();
    }
}
