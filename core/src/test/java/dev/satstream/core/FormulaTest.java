package dev.satstream.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FormulaTest {
    @Test
    void thePapersWorkedExampleGivesItsSlack() {
        LinearEncoding sat = new LinearEncoding(Formula.of(3, 1, -2, -3, 0, 2, 3, 0));
        assertThat(sat.slack(Assignment.of(true, false, true))).containsExactly(1, 0);
        assertThat(IntStream.of(1, 2, 3).map(v -> sat.coefficient(0, v))).containsExactly(1, -1, -1);
        assertThat(IntStream.of(0, 1).map(sat::bound)).containsExactly(-1, 1);

        LinearEncoding unsat = new LinearEncoding(Formula.of(4, 1, 2, 0, 1, -2, 0, -1, 2, 0, -1, -2, 0, 3, 4, 0));
        assertThat(unsat.slack(Assignment.of(true, false, true, false))).containsExactly(0, 1, -1, 0, 0);
    }

    @Test
    void normalizingDropsRepeatsAndTautologies() {
        assertThat(Formula.of(3, 1, 1, 2, 0, 3, -3, 0, 0).normalized()).isEqualTo(Formula.of(3, 1, 2, 0, 0));
    }

    @Test
    void refusesLiteralsOutsideItsVariables() {
        assertThatThrownBy(() -> Formula.of(2, 3, 0)).isInstanceOf(BadInputException.class);
        assertThatThrownBy(() -> Formula.of(2, Integer.MIN_VALUE, 0)).isInstanceOf(BadInputException.class);
    }
}
