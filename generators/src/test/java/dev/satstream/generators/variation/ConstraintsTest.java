package dev.satstream.generators.variation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.ClausePatterns;
import dev.satstream.generators.structure.UnionFind;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ConstraintsTest {
    private static Profile profile(Encoded problem) {
        return Streams.profile(Streams.benchmark(problem.formulas(20)), "auto");
    }

    @ParameterizedTest
    @EnumSource
    void shuffledFormulasGiveNewInstances(Encoded problem) {
        List<Formula> real = problem.formulas(20);
        Profile profile = profile(problem);
        List<Instance> made = Streams.certified(profile, "constraints", 100);

        assertThat(real).allMatch(formula -> problem.checker.test(real, formula));
        assertThat(made).allMatch(one -> problem.checker.test(real, one.formula()));
        assertThat(Streams.novelty(made, real)).isGreaterThan(0.95);
        assertThat(made.stream().filter(one -> one.label() == Label.SAT).count() / 100.0)
                .isCloseTo(profile.satShare(), within(0.02));
    }

    @ParameterizedTest
    @EnumSource
    void theCheckerAndTheAuditBothSeeTwoLiteralsThatHaveTradedPlaces(Encoded problem) {
        List<Formula> real = problem.formulas(20);
        ClausePatterns patterns = new ClausePatterns(real);
        Rng rng = new Rng(0);
        List<Formula> damaged = real.stream()
                .map(formula -> {
                    int[] literals = formula.terminated();
                    for (int swaps = 0; swaps < formula.clauses() / 4; swaps++) {
                        int[] at = IntStream.generate(() -> rng.nextInt(formula.clauses()))
                                .map(c -> formula.start(c) + c)
                                .limit(2)
                                .toArray();
                        int held = literals[at[0]];
                        literals[at[0]] = literals[at[1]];
                        literals[at[1]] = held;
                    }
                    return Formula.of(formula.variables(), literals);
                })
                .toList();

        assertThat(damaged).noneMatch(patterns).noneMatch(formula -> problem.checker.test(real, formula));
        assertThat(problem.formulas(60).stream().skip(20).filter(patterns).count())
                .isGreaterThan(35);
    }

    @ParameterizedTest
    @EnumSource(names = {"XORS", "PIGEONS", "COLOURING_WITH_COUNTERS"})
    void satFormulasGrowPastAnySolverAndHangTogether(Encoded problem) {
        Profile grown = Streams.stored(profile(problem).withSatShare(1).withVariables(1500), text -> text);
        for (Instance made : Streams.certified(grown, "constraints", 2)) {
            UnionFind sets = UnionFind.ofVariables(made.formula(), clause -> true);
            assertThat(made.formula().variables()).isBetween(1400, 1600);
            assertThat(problem.checker.test(List.of(), made.formula())).isTrue();
            assertThat(IntStream.rangeClosed(1, made.formula().variables())
                            .map(sets::root)
                            .distinct()
                            .count())
                    .isLessThan(5);
        }
    }

    @Test
    void oneCounterOverAllVariablesCannotGrow() {
        assertThat(profile(Encoded.VERTEX_COVER).first().family().withVariables(1000))
                .isEmpty();
    }

    @Test
    void theReadingIsPutIntoWords() {
        assertThat(String.join("\n", profile(Encoded.PIGEONS).first().family().details()))
                .contains(
                        "at least 1 of 3 variables, 12 to 18 times",
                        "at most 1 of 2 to",
                        "two sides",
                        "from the solver");
        assertThat(String.join("\n", profile(Encoded.PEBBLING).first().family().details()))
                .contains("of 2 variables each", "no cycle", "SAT       none");
    }

    @Test
    void aGridIsTheEncodersOwnAndIsNotMoved() {
        List<Formula> grids = IntStream.range(5, 15)
                .mapToObj(n -> Formula.of(
                        n * n,
                        IntStream.rangeClosed(1, n * n)
                                .boxed()
                                .flatMap(v -> Stream.of(
                                        new int[] {v, v % (n * n) + 1}, new int[] {v, (v + n - 1) % (n * n) + 1}))
                                .toList()))
                .toList();

        assertThatThrownBy(() -> Streams.profile(Streams.benchmark(grids), "constraints"))
                .hasMessageContaining("no kind of constraint");
        assertThat(Streams.profile(Streams.benchmark(grids), "auto").first().generator())
                .isEqualTo("subformulas");
    }

    @Test
    void smallWorldGraphsKeepTheirTriangles() {
        List<Formula> real = IntStream.range(0, 20)
                .mapToObj(Rng::new)
                .map(rng -> {
                    List<int[]> clauses = new ArrayList<>();
                    for (int v = 0; v < 100; v++) {
                        clauses.add(IntStream.rangeClosed(5 * v + 1, 5 * v + 5).toArray());
                        for (int step = 1; step <= 4; step++) {
                            int other = (v + (rng.nextInt(20) == 0 ? 5 + rng.nextInt(90) : step)) % 100;
                            for (int colour = 1; colour <= 5; colour++) {
                                clauses.add(new int[] {-(5 * v + colour), -(5 * other + colour)});
                            }
                        }
                    }
                    return CompactFormula.cleaned(Formula.of(500, clauses));
                })
                .toList();
        ProfilePart part = Streams.profile(Streams.benchmark(real), "auto").first();

        assertThat(part.generator()).isEqualTo("subformulas");
        assertThat(part.reason()).contains("the encoding generator's formulas differ in clustering");
    }
}
