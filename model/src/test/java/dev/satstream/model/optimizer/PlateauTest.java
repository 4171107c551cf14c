package dev.satstream.model.optimizer;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PlateauTest {
    @Test
    void theRateHalvesAfterSixChecksWithoutGainAndAGainStartsTheCountAgain() {
        Plateau plateau = Plateau.START.after(1, 1);
        for (int check = 0; check < 6; check++) {
            assertThat(plateau.factor()).isOne();
            plateau = plateau.after(1, 2 + check);
        }
        assertThat(plateau.factor()).isEqualTo(0.5);
        assertThat(plateau.shouldStopEarly(6)).isTrue();
        assertThat(plateau.after(2, 8)).isEqualTo(new Plateau(2.0, 0, 0.5, 8));
    }
}
