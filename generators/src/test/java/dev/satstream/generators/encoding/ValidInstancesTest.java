package dev.satstream.generators.encoding;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Profiler;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The stream of twenty formulas holds new instances of their problem, as an independent encoder tells. */
class ValidInstancesTest {
    @ParameterizedTest
    @EnumSource
    void atTheBenchmarksSizesAndAtThreeTimesItsVariables(Problem problem) {
        List<Instance> real = problem.formulas(20, 0);
        Profile profile = Profiles.of(real);
        assertThat(profile.parts().get(0).reason()).endsWith("20 of 20 train formulas back, clause for clause");

        List<Instance> made = Profiles.certified(profile, 100);
        assertThat(made).allMatch(one -> problem.isInstance(new Cnf(one.formula())));
        assertThat(made).filteredOn(one -> one.label() == Label.SAT).hasSize(50);
        assertThat(Stream.concat(real.stream(), made.stream())
                        .map(one -> new Cnf(one.formula()).clauses)
                        .distinct())
                .hasSize(120);

        int variables =
                3 * real.stream().mapToInt(one -> one.formula().variables()).sum() / real.size();
        assertThat(Profiles.certified(Profiles.grown(profile, problem, variables), 4))
                .allSatisfy(one -> {
                    assertThat(problem.isInstance(new Cnf(one.formula()))).isTrue();
                    assertThat(one.formula().variables()).isBetween(variables * 85 / 100, variables * 115 / 100);
                });
    }

    @ParameterizedTest
    @EnumSource
    void bothTestsOfAnInstanceRefuseADamagedOne(Problem problem) {
        Predicate<Formula> ours = Profiler.instanceTest(Profiles.benchmark(problem.formulas(8, 0)))
                .orElseThrow();
        Cnf cnf = problem.draw(new Rng(9));
        assertThat(ours.test(cnf.formula())).isTrue();

        cnf.clauses.remove(cnf.clauses.stream()
                .filter(clause -> clause.get(0) < 0)
                .findFirst()
                .orElseThrow());
        assertThat(problem.isInstance(cnf)).isFalse();
        assertThat(ours.test(cnf.formula())).isFalse();
    }
}
