package dev.satstream.generators.rewire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RewiringTest {
    @Test
    void rewiringVeryWideClausesRepeatsNoVariable() {
        Rng rng = new Rng(1);
        Formula wide = Formula.of(
                2000,
                Stream.generate(() -> IntStream.rangeClosed(1, 2000)
                                .filter(v -> rng.nextBoolean())
                                .toArray())
                        .limit(4)
                        .toList());

        Formula child = new Rewired(wide, new int[4000], true).redrawn(1, rng).formula();

        assertThat(child.normalized()).isSameAs(child);
        assertThat(IntStream.of(child.clause(0)).map(Math::abs).toArray()).isNotEqualTo(wide.clause(0));
    }
}
