package dev.satstream.producer.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Shape;
import dev.satstream.producer.profile.Shape.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class FormulaStreamTest {
    private static Profile profile(double satShare, int... sizes) {
        List<Shape> shapes = Arrays.stream(sizes)
                .mapToObj(n -> new Shape(
                        n, List.of(new Kind(3, 0, 2 * n), new Kind(3, 1, n), new Kind(3, 2, n), new Kind(4, 3, n / 2))))
                .toList();
        Profile.Side side = new Profile.Side(shapes, List.of(1.0));
        return new Profile(satShare, side, side);
    }

    private static FormulaStream stream(Profile profile, UnsatMethod unsat, SlackPreset slack) {
        return FormulaStream.of(profile, new GeneratorSettings(unsat, slack, 4), 7);
    }

    @ParameterizedTest
    @EnumSource
    void aFormulaDependsOnItsIndexAndNotOnThreadsOrOrder(UnsatMethod unsat) {
        FormulaStream one = stream(profile(0.5, 12, 30), unsat, SlackPreset.TARGET);
        FormulaStream other = stream(profile(0.5, 12, 30), unsat, SlackPreset.TARGET);
        List<Instance> backwards = new ArrayList<>(LongStream.range(0, 200)
                .parallel()
                .mapToObj(i -> other.get(199 - i))
                .toList());
        Collections.reverse(backwards);
        assertThat(LongStream.range(0, 200).mapToObj(one::get))
                .doesNotHaveDuplicates()
                .isEqualTo(backwards);
    }

    @Test
    void plantingHitsTheTargetSlackExactly() {
        Profile profile = profile(1, 20);
        Instance instance =
                stream(profile, UnsatMethod.CUBE, SlackPreset.TARGET).get(0);
        assertThat(Shape.of(instance.formula(), instance.planted()))
                .isEqualTo(profile.sat().shapes().get(0));
    }

    @Test
    void theCubesAssignmentViolatesExactlyOneClause() {
        Instance instance =
                stream(profile(0, 20), UnsatMethod.CUBE, SlackPreset.TARGET).get(0);
        assertThat(instance.formula().violated(instance.planted())).isOne();
    }

    @ParameterizedTest
    @EnumSource
    void everyMethodKeepsTheWidths(UnsatMethod unsat) {
        Formula formula =
                stream(profile(0, 40), unsat, SlackPreset.TARGET).get(3).formula();
        assertThat(formula.clauses()).isEqualTo(180);
        assertThat(formula.literals()).isEqualTo(560);
    }

    @ParameterizedTest
    @CsvSource({"QUIET, 0.5", "PLAIN, 0.566"})
    void presetsSetTheShareOfTrueLiterals(SlackPreset preset, double share) {
        Instance instance = stream(profile(1, 10_000), UnsatMethod.CUBE, preset).get(0);
        Formula formula = instance.formula();
        double truths = IntStream.range(0, formula.clauses())
                .map(c -> formula.trueLiterals(c, instance.planted()))
                .sum();
        assertThat(truths / formula.literals()).isCloseTo(share, within(0.004));
    }

    @Test
    void everyStretchHasTheMixOfItsProfiles() {
        FormulaStream stream = FormulaStream.mix(
                List.of(new FormulaStream.Source(profile(0.5, 10, 11), 3), new FormulaStream.Source(profile(1, 30), 1)),
                GeneratorSettings.DEFAULT,
                1);
        for (long start : new long[] {0, 77, 1L << 40}) {
            List<Instance> stretch =
                    LongStream.range(start, start + 80).mapToObj(stream::get).toList();
            assertThat(stretch.stream()
                            .filter(instance -> instance.label() == Label.SAT)
                            .count())
                    .isEqualTo(50);
            assertThat(stretch.stream()
                            .filter(instance -> instance.formula().variables() == 30)
                            .count())
                    .isBetween(18L, 22L);
        }
    }

    @ParameterizedTest
    @EnumSource
    void scalesPastWhatASolverCouldLabel(UnsatMethod unsat) {
        Instance instance = stream(profile(0, 20).withVariables(20_000), unsat, SlackPreset.TARGET)
                .get(0);
        assertThat(instance.formula().clauses()).isEqualTo(90_000);
        assertThat(instance.flaw()).isEmpty();
    }
}
