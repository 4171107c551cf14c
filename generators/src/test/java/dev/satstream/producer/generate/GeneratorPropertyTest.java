package dev.satstream.producer.generate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.generators.solve.Judge;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Shape;
import dev.satstream.producer.profile.Shape.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class GeneratorPropertyTest {
    /** Any outline at all: tiny, overfull, with unit, empty and very wide clauses, skewed or not. */
    private static Profile randomProfile(Rng rng) {
        int n = rng.nextInt(4) == 0 ? rng.nextInt(5) : 5 + rng.nextInt(40);
        List<Kind> kinds = new ArrayList<>();
        for (int k = rng.nextInt(4); k >= 0; k--) {
            int width = rng.nextInt(20) == 0 ? 0 : Math.min(n, 1 + rng.nextInt(rng.nextInt(4) == 0 ? 45 : 5));
            kinds.add(new Kind(width, rng.nextInt(width + 1) - 1, 1 + rng.nextInt(rng.nextBoolean() ? 5 : 90)));
        }
        Profile.Side side = new Profile.Side(
                List.of(new Shape(n, kinds)), rng.nextBoolean() ? List.of(1.0) : List.of(0.001, 0.5, 1.0, 200.0));
        return new Profile(0.5, side, side);
    }

    @Property(tries = 3000, seed = "3")
    void sat4jAgreesWithEveryLabel(@ForAll long seed, @ForAll UnsatMethod unsat, @ForAll SlackPreset slack) {
        Rng rng = new Rng(seed);
        FormulaStream stream =
                FormulaStream.of(randomProfile(rng), new GeneratorSettings(unsat, slack, 1 + rng.nextInt(8)), seed);
        for (int index = 0; index < 2; index++) {
            Instance instance = stream.get(index);
            Formula formula = instance.formula();
            assertThat(instance.flaw()).isEmpty();
            assertThat(Judge.label(formula)).isEqualTo(instance.label());
            if (instance.core() != null) {
                assertThat(instance.certificate()
                                .flaw(Formula.of(
                                        formula.variables(),
                                        Arrays.stream(instance.core().clauses())
                                                .mapToObj(formula::clause)
                                                .toList())))
                        .isEmpty();
            }
            assertThat(formula.normalized()).as("no variable twice in a clause").isEqualTo(formula);
            assertThat(IntStream.range(0, formula.clauses())
                            .mapToObj(c -> Arrays.stream(formula.clause(c))
                                    .sorted()
                                    .boxed()
                                    .toList()))
                    .doesNotHaveDuplicates();
        }
    }
}
