package dev.satstream.model.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.Formula;
import dev.satstream.core.score.Multipliers;
import dev.satstream.engine.vector.VectorEngine;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.tensor.Scope;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SatEstimateTest {
    private static final SearchRule BOOSTED = new SearchRule(new Multipliers(1.5f, 0.02f), 12, true, false);

    static List<SearchRule> rules() {
        return List.of(new SearchRule(new Multipliers(6, 0.02f), 0, true, false), BOOSTED);
    }

    private record Outcome(double logit, double firstExcess, double meanViolated) {}

    /** Each round sets all variables false, which violates so many of the clauses. */
    private static Outcome search(SearchRule rule, int clauses, int width, int violated, int rounds, int starts) {
        Formula formula = Formula.of(
                width,
                IntStream.range(0, clauses)
                        .mapToObj(c -> IntStream.rangeClosed(1, width)
                                .map(v -> c < violated ? v : -v)
                                .toArray())
                        .toList());
        try (Scope scope =
                new VectorEngine(1).bind(List.of(), new float[0], false).open()) {
            Search search = new Search(new LiteralGraph(scope, new GraphBatch(List.of(formula))), rule, starts);
            for (int round = 0; round < rounds; round++) {
                scope.advance(search.carried(), before -> {
                    search.observe(scope.zeros(width, 1));
                    return search.carried();
                });
            }
            return new Outcome(
                    SatEstimate.logits(search).toArray()[0],
                    search.excess().toArray()[0],
                    search.meanViolated().toArray()[0]);
        }
    }

    @ParameterizedTest
    @MethodSource("rules")
    void failingForLongerOrByMoreSpeaksForUnsat(SearchRule rule) {
        for (int width : List.of(2, 3)) {
            double base = search(rule, 500, width, 4, 64, 1).logit();

            assertThat(search(rule, 500, width, 4, 1024, 1).logit()).isLessThan(base);
            assertThat(search(rule, 500, width, 4, 64, 4).logit()).isLessThan(base);
            assertThat(search(rule, 500, width, 8, 64, 1).logit()).isLessThan(base);
        }
    }

    @ParameterizedTest
    @MethodSource("rules")
    void comingNearSpeaksForSatOnlyWithoutBinaryClausesAndNeverMuch(SearchRule rule) {
        assertThat(search(rule, 5000, 3, 1, 512, 1).logit()).isBetween(0.5, 1.5);
        assertThat(search(rule, 5000, 2, 1, 512, 1).logit()).isNegative();
    }

    @Test
    void theFewerClausesAreViolatedTheMoreTheirMultipliersGrow() {
        assertThat(search(BOOSTED, 20, 3, 1, 1, 1).firstExcess()).isCloseTo(13.5, within(1e-5));
        assertThat(search(BOOSTED, 20, 3, 4, 1, 1).firstExcess()).isCloseTo(2.25, within(1e-5));
    }

    @ParameterizedTest
    @MethodSource("rules")
    void aShortSearchOnAHugeFormulaSaysNothing(SearchRule rule) {
        assertThat(search(rule, 200_000, 3, 10_000, 4, 1).logit()).isCloseTo(0, within(0.1));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 10, 500})
    void theMeanOfTheViolatedClausesHoldsFromTheFirstRound(int rounds) {
        assertThat(search(BOOSTED, 20, 3, 7, rounds, 1).meanViolated()).isCloseTo(7, within(1e-3));
    }
}
