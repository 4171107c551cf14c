package dev.satstream.generators.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.drat.DratProof;
import dev.satstream.generators.recipes.UniformClauses;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SolverTest {
    /** Near the threshold, with repeated literals, tautologies, units, gaps in the numbering, and now and then an empty clause. */
    private static Formula untidy(int variables, Rng rng) {
        int width = 2 + rng.nextInt(3);
        return Formula.of(
                2 * variables + 1,
                Stream.generate(() -> IntStream.generate(
                                        () -> 2 * (1 + rng.nextInt(variables)) * (rng.nextBoolean() ? 1 : -1))
                                .limit(rng.nextInt(5000) == 0 ? 0 : rng.nextInt(8 * variables) == 0 ? 1 : width)
                                .toArray())
                        .limit(variables * new long[] {12, 46, 104}[width - 2] / 10)
                        .toList());
    }

    private static Formula core(Instance instance) {
        Formula formula = instance.formula();
        return Formula.of(
                formula.variables(),
                IntStream.of(instance.core().clauses())
                        .mapToObj(formula::clause)
                        .toList());
    }

    private static Instance proved(Formula formula) {
        return Solver.prove(formula, Long.MAX_VALUE, null).orElseThrow();
    }

    @Property(tries = 1500, seed = "38")
    void sat4jAgreesAndTheProofRefutesItsCoreAlone(@ForAll long seed) {
        Rng rng = new Rng(seed);
        Formula formula = untidy(1 + rng.nextInt(50), rng);
        Instance instance = proved(formula);
        assertThat(instance.label()).isEqualTo(Judge.label(formula));
        assertThat(instance.flaw()).isEmpty();
        assertThat(instance.conflicts()).isEqualTo(Solver.conflicts(formula, Long.MAX_VALUE));
        if (instance.label() == Label.UNSAT) {
            assertThat(instance.certificate().flaw(core(instance))).isEmpty();
            assertThat(Judge.label(core(DratProof.withCore(instance.withCore(null)))))
                    .isEqualTo(Label.UNSAT);
        }
    }

    @Test
    void aLongSearchForgetsClausesAndItsProofIsTrimmed() {
        Instance instance = proved(UniformClauses.threeSat(180, 830, new Rng(0)));
        assertThat(instance.conflicts()).isGreaterThan(3000);
        assertThat(instance.lemmas().clauses()).isLessThan(instance.conflicts().intValue());
        assertThat(instance.certificate().flaw(core(instance))).isEmpty();
    }

    @Test
    void provesItsAnswerWhileClausesAreAdded() {
        for (int seed = 0; seed < 30; seed++) {
            Rng rng = new Rng(seed);
            List<int[]> clauses = new ArrayList<>();
            CdclSolver solver = new CdclSolver(Formula.of(40), true);
            while (solver.solve(Long.MAX_VALUE) == CdclSolver.Result.SAT) {
                assertThat(Formula.of(40, clauses).violated(solver.model())).isZero();
                Formula more = UniformClauses.threeSat(40, 20, rng);
                IntStream.range(0, 20).mapToObj(more::clause).forEach(clauses::add);
                solver.add(more);
            }
            assertThat(Instance.refutedBy(Formula.of(40, clauses), solver.proof(new BitSet()), null)
                            .flaw())
                    .isEmpty();
        }
    }

    @Test
    void placesCountTautologiesAndAnEmptyClauseIsACoreAlone() {
        assertThat(proved(Formula.of(2, 2, -2, 0, 1, 1, 0, 2, 0, -1, 0)).core().clauses())
                .containsExactly(1, 3);
        assertThat(proved(Formula.of(1, 1, 0, 0)).core().clauses()).containsExactly(1);
    }

    @Test
    void theBackbonesOf500FormulasEqualThoseByEnumeration() {
        Rng rng = new Rng(1);
        List<Formula> formulas = Stream.generate(() -> untidy(2 + rng.nextInt(5), rng))
                .filter(formula -> Judge.label(formula) == Label.SAT)
                .limit(500)
                .toList();
        assertThat(formulas).allSatisfy(formula -> {
            int n = formula.variables();
            List<Assignment> models = IntStream.range(0, 1 << n)
                    .mapToObj(bits -> Assignment.of(n, v -> (bits >> (v - 1) & 1) == 1))
                    .filter(assignment -> formula.violated(assignment) == 0)
                    .toList();
            assertThat(Solver.backbone(formula, Long.MAX_VALUE))
                    .contains(IntStream.of(models.get(0).literals())
                            .filter(literal -> models.stream().allMatch(model -> model.satisfies(literal)))
                            .boxed()
                            .toList());
        });
        assertThat(formulas)
                .filteredOn(formula ->
                        !Solver.backbone(formula, Long.MAX_VALUE).orElseThrow().isEmpty())
                .hasSizeGreaterThan(250);
    }

    @Test
    void anotherSolversAnswerCountsOnlyWithItsCertificate() {
        Formula sat = Formula.of(2, 1, 0, -1, 2, 0);
        Formula unsat = Formula.of(2, 1, 2, 0, 1, -2, 0, -1, 2, 0, -1, -2, 0);
        assertThat(new ExternalSolver("echo 's SATISFIABLE'; echo 'v 1 2 0'; :")
                        .prove(sat)
                        .orElseThrow()
                        .flaw())
                .isEmpty();
        assertThat(new ExternalSolver("echo 's UNKNOWN'; :").prove(sat)).isEmpty();
        // The new variable 3 makes the first step a RAT, which a record cannot hold.
        for (String proof : List.of("1 0", "3 0 -3 1 0")) {
            assertThat(new ExternalSolver("echo '" + proof + " 0' > \"$1\"; echo 's UNSATISFIABLE'; :")
                            .prove(unsat)
                            .orElseThrow()
                            .flaw())
                    .isEmpty();
        }
        Map.of(
                        "echo 's SATISFIABLE'; echo 'v 1 -2 0'; :",
                        "violates clause 2",
                        "echo '-2 0 0' > \"$1\"; echo 's UNSATISFIABLE'; :",
                        "answered UNSAT, but",
                        "echo 's UNSATISFIABLE'; :",
                        "wrote no proof",
                        "no-such-solver",
                        "not found")
                .forEach((command, problem) -> assertThatThrownBy(() -> new ExternalSolver(command).prove(sat))
                        .hasMessageContaining(problem));
    }
}
