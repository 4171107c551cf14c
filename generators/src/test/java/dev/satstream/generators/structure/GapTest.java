package dev.satstream.generators.structure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GapTest {
    private static Gap between(int count, double shift, double step) {
        double[] real = IntStream.range(0, count).mapToDouble(i -> i * step).toArray();
        return Gap.of(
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
