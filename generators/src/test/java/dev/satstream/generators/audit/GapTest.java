package dev.satstream.generators.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.Label;
import dev.satstream.generators.structure.Gap;
import dev.satstream.generators.structure.Statistic;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GapTest {
    private static Gap between(int count, double shift, double step) {
        double[] real = IntStream.range(0, count).mapToDouble(i -> i * step).toArray();
        return Gap.of(
                Label.SAT,
                Statistic.MODULARITY,
                real,
                DoubleStream.of(real).map(value -> value + shift * count * step).toArray());
    }

    @Test
    void aDistanceCountsOnlyBeyondChanceAndTolerance() {
        assertThat(between(100, 0.4, 1).distance()).isCloseTo(0.4, within(1e-9));
        assertThat(between(100, 0.4, 1).exceeds(0.25)).isTrue();
        assertThat(between(10, 0.4, 1).exceeds(0.25)).isFalse();
        assertThat(between(100, 0.4, 1e-4).exceeds(0.25)).isFalse();
    }
}
