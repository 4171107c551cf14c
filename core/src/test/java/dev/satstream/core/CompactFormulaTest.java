package dev.satstream.core;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CompactFormulaTest {
    @Test
    void dropsTheGapsAndAnswersInTheOldNumbering() {
        Formula sparse = Formula.of(9, 2, -7, 0, -2, 5, 0);
        CompactFormula compact = CompactFormula.of(sparse);
        assertThat(compact.formula()).isEqualTo(Formula.of(3, 1, -3, 0, -1, 2, 0));
        assertThat(compact.expand(Assignment.of(true, true, false))).isEqualTo(Assignment.ofLiterals(9, 2, 5));
        assertThat(CompactFormula.of(Instance.satisfiedBy(sparse, Assignment.ofLiterals(9, 1, 2, 5)))
                        .planted())
                .isEqualTo(Assignment.of(true, true, false));
    }

    @Test
    void normalizingAlsoDropsAVariableThatOnlyATautologyHad() {
        assertThat(CompactFormula.normalized(Instance.uncertified(Formula.of(5, 1, -1, 0, 4, 4, 0), Label.SAT))
                        .formula())
                .isEqualTo(Formula.of(1, 1, 0));
    }
}
