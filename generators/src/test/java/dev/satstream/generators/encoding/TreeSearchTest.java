package dev.satstream.generators.encoding;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.recipes.UniformClauses;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TreeSearchTest {
    private static Instance certificate(TreeSearch search, Formula formula) {
        return search.run(Long.MAX_VALUE / 2) == TreeSearch.Result.SOLUTION
                ? Instance.satisfiedBy(formula, search.solution())
                : Instance.refutedBy(formula, search.proof(), null);
    }

    @Test
    void provesItsAnswerWhileClausesAreAdded() {
        for (int seed = 0; seed < 30; seed++) {
            Rng rng = new Rng(seed);
            List<int[]> clauses = new ArrayList<>();
            TreeSearch search = new TreeSearch(Formula.of(40), rng);
            Instance answer;
            do {
                Formula more = UniformClauses.threeSat(40, 20, rng);
                IntStream.range(0, 20).mapToObj(more::clause).forEach(clauses::add);
                search.add(more);
                answer = certificate(search, Formula.of(40, clauses));
                assertThat(answer.flaw()).isEmpty();
            } while (answer.label() == Label.SAT);
        }
    }

    @Test
    void stopsAtItsLimitAndStillProvesAfterForgettingClauses() {
        Formula formula = UniformClauses.threeSat(180, 830, new Rng(0));
        TreeSearch search = new TreeSearch(formula, new Rng(0));
        assertThat(search.run(100)).isEqualTo(TreeSearch.Result.UNDECIDED);
        assertThat(search.conflicts()).isEqualTo(100);

        assertThat(certificate(search, formula).flaw()).isEmpty();
        assertThat(search.conflicts()).isGreaterThan(3000);
    }
}
