package dev.satstream.generators.shapes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Shape;
import dev.satstream.producer.profile.Shape.Kind;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class OccurrenceSkewTest {
    private static Profile uniform(List<Double> skew) {
        Profile.Side side =
                new Profile.Side(List.of(new Shape(200, List.of(new Kind(3, 0, 500), new Kind(3, 1, 350)))), skew);
        return new Profile(0.5, side, side);
    }

    private static List<Double> measuredSkew(List<Double> skew) {
        FormulaStream stream = FormulaStream.of(uniform(skew).withSatShare(1), GeneratorSettings.DEFAULT, 0);
        return new OccurrenceSkew(LongStream.range(0, 50)
                        .mapToObj(i -> stream.get(i).formula())
                        .toList())
                .weights();
    }

    @Test
    void chanceIsNotMistakenForSkew() {
        assertThat(measuredSkew(List.of(1.0))).containsExactly(1.0);
    }

    @Test
    void realSkewIsRecovered() {
        double variance = measuredSkew(List.of(0.5, 1.5)).stream()
                .mapToDouble(weight -> (weight - 1) * (weight - 1))
                .average()
                .orElseThrow();
        assertThat(variance).isCloseTo(0.25, within(0.03));
    }
}
