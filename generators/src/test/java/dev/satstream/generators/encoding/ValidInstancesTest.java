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
import org.junit.jupiter.params.provider.CsvSource;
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

    /** The last has a hundred times the clauses, which grow with the square of its variables. */
    @ParameterizedTest
    @CsvSource({
        "SET_COVER, 100",
        "COLOURING_BY_VERTEX, 100",
        "ORDER_COLOURING, 100",
        "LIST_COLOURING, 100",
        "DOMINATING_SET, 20"
    })
    void atAHundredTimesItsSizeNoClauseIsLost(Problem problem, int growth) {
        List<Instance> real = problem.formulas(20, 0);
        int variables = growth
                * real.stream().mapToInt(one -> one.formula().variables()).sum()
                / real.size();
        int clauses = real.stream().mapToInt(one -> one.formula().clauses()).sum() / real.size();

        assertThat(Profiles.certified(Profiles.of(real).withSatShare(1).withVariables(variables), 1))
                .allSatisfy(one -> {
                    assertThat(one.formula().variables()).isGreaterThan(variables * 85 / 100);
                    assertThat(one.formula().clauses()).isGreaterThan(85 * clauses);
                    assertThat(problem.isInstance(new Cnf(one.formula()))).isTrue();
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
