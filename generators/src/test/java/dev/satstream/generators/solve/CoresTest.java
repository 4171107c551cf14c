package dev.satstream.generators.solve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.UnsatCore;
import dev.satstream.generators.label.SolverLabeller;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CoresTest {
    @Test
    void aCoreIsUnsatisfiableByItselfAndLeavesClausesOut() {
        SolverLabeller labeller = new SolverLabeller(1000);
        List<Instance> refuted = IntStream.range(0, 200)
                .mapToObj(
                        seed -> labeller.label(SearchTest.untidy(new Rng(seed))).orElseThrow())
                .filter(instance -> instance.label() == Label.UNSAT)
                .toList();
        assertThat(refuted).hasSizeGreaterThan(20).allSatisfy(instance -> {
            Formula formula = instance.formula();
            for (UnsatCore core : List.of(
                    Cores.of(instance).orElseThrow(),
                    Cores.solve(formula, Duration.ofMinutes(1)).orElseThrow())) {
                Formula alone = Formula.of(
                        formula.variables(),
                        IntStream.of(core.clauses()).mapToObj(formula::clause).toList());
                assertThat(labeller.label(alone).orElseThrow().label()).isEqualTo(Label.UNSAT);
                assertThat(alone.clauses()).isLessThan(formula.clauses());
            }
        });
    }

    @Test
    void placesCountTautologiesAndAnEmptyClauseIsACoreAlone() {
        assertThat(Cores.solve(Formula.of(2, 2, -2, 0, 1, 1, 0, 2, 0, -1, 0), Duration.ofMinutes(1))
                        .orElseThrow()
                        .clauses())
                .containsExactly(1, 3);
        assertThat(Cores.solve(Formula.of(1, 1, 0, 0), Duration.ofMinutes(1))
                        .orElseThrow()
                        .clauses())
                .containsExactly(1);
        assertThat(Cores.solve(Formula.of(1, 1, 0), Duration.ofMinutes(1))).isEmpty();
    }
}
