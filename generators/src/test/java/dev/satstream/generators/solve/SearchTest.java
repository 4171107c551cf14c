package dev.satstream.generators.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.label.SolverLabeller;
import dev.satstream.generators.recipes.UniformClauses;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SearchTest {
    /** With repeated literals, tautologies, units and gaps in the numbering. */
    static Formula untidy(Rng rng) {
        return Formula.of(
                40,
                Stream.generate(() -> IntStream.generate(() -> 2 * (1 + rng.nextInt(14)) * (rng.nextBoolean() ? 1 : -1))
                                .limit(rng.nextInt(40) == 0 ? 1 : 3)
                                .toArray())
                        .limit(65)
                        .toList());
    }

    @Test
    void everyLabelComesWithACertificateThatChecks() {
        SolverLabeller labeller = new SolverLabeller(1000);
        List<Instance> labelled = IntStream.range(0, 400)
                .mapToObj(seed -> labeller.label(untidy(new Rng(seed))).orElseThrow())
                .toList();
        assertThat(labelled).allSatisfy(instance -> assertThat(instance.flaw()).isEmpty());
        assertThat(labelled)
                .filteredOn(instance -> instance.label() == Label.SAT)
                .hasSizeBetween(50, 350);
        assertThat(labeller.label(Formula.of(1, 1, 0, 0)).orElseThrow().flaw()).isEmpty();
    }

    @Test
    void aTrimmedProofRefutesItsCoreAlone() {
        Formula formula = UniformClauses.threeSat(60, 400, new Rng(1));
        Search search = new Search(formula, true);
        assertThat(search.within(10_000).orElseThrow().label()).isEqualTo(Label.UNSAT);
        TrimmedProof proof = search.proof();
        Formula core =
                Formula.of(60, proof.core().stream().mapToObj(formula::clause).toList());
        assertThat(core.clauses()).isLessThan(300);
        assertThat(Instance.refutedBy(core, proof.lemmas(), null).flaw()).isEmpty();
    }

    @Test
    void theLabellerCountsWhatItGivesUpOn() {
        SolverLabeller labeller = new SolverLabeller(5);
        Formula hard = UniformClauses.threeSat(200, 900, new Rng(1));
        assertThat(labeller.label(hard)).isEmpty();
        assertThat(labeller.label(Label.UNSAT, () -> Formula.of(1, 1, 0)).label())
                .isEqualTo(Label.SAT);
        assertThat(labeller.report()).contains("gave up on 1 of 33", "1 formulas have the other label");
        assertThatThrownBy(() -> labeller.label(Label.SAT, () -> hard)).hasMessageContaining("in a row");
    }

    @Test
    void aLabellerThatWasNotAskedForPlantsWhereItGivesUp() {
        Formula hard = UniformClauses.threeSat(200, 900, new Rng(1));
        Instance planted = Instance.satisfiedBy(Formula.of(1, 1, 0), Assignment.of(true));
        SolverLabeller labeller = new SolverLabeller(5).orPlanted();

        assertThat(labeller.label(Label.SAT, () -> hard, () -> planted)).isSameAs(planted);
        assertThat(labeller.label(Label.SAT, () -> Formula.of(1, -1, 0), () -> planted))
                .isNotEqualTo(planted);
        assertThat(labeller.report()).contains("1 formulas are planted");
        assertThatThrownBy(() -> new SolverLabeller(5).label(Label.SAT, () -> hard, () -> planted))
                .hasMessageContaining("in a row");
    }
}
