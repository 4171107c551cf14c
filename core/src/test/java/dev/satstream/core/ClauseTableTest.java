package dev.satstream.core;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ClauseTableTest {
    @Test
    void clausesOfEqualSumStayApartAndTheOrderOfLiteralsDoesNotCount() {
        ClauseTable table = new ClauseTable(0);
        for (int a = 1; a < 900; a++) {
            assertThat(table.add(new int[] {-a, a - 1816}, 0, 2)).isTrue();
        }

        assertThat(table.add(new int[] {7, -1382, -434}, 1, 3)).isFalse();
        assertThat(table.find(new int[] {-1258, -558}, 0, 2)).isEqualTo(557);
        assertThat(table.find(new int[] {-1258, -559}, 0, 2)).isEqualTo(ClauseTable.ABSENT);
        assertThat(table.formula(1816).clause(433)).containsExactly(-434, -1382);
    }
}
