package dev.satstream.core.score;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.UnsatCore;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.assertj.core.util.DoubleComparator;
import org.junit.jupiter.api.Test;

class TallyTest {
    private static final Instance SAT = Instance.uncertified(Formula.of(2, 1, 0, 1, 2, 0, -2, 0, 1, -2, 0), Label.SAT);
    private static final Instance UNSAT = Instance.uncertified(Formula.of(1, 1, 0, -1, 0), Label.UNSAT);

    @Test
    void computesEachMetric() {
        Tally tally = new Tally();
        tally.add(SAT, new Prediction(0.9, Assignment.of(true, false)));
        tally.add(SAT, new Prediction(0.2, Assignment.of(true, true)));
        tally.add(UNSAT, new Prediction(0.1, Assignment.of(true)));
        assertThat(Tally.resume(tally.stored()).estimates().values().stream().map(Estimate::value))
                .usingElementComparator(new DoubleComparator(1e-12))
                .containsExactly(2 / 3.0, 0.875, 0.5, 0.5, (0.01 + 0.64 + 0.01) / 3, 1.0);
    }

    @Test
    void storedSumsAreFoundByNameAndAnUnknownNameIsIgnored() {
        Tally tally = Tally.resume(Map.of(
                "formulas", List.of(4.0), "a_later_metric", List.of(4.0, 4.0, 4.0), "solved", List.of(4.0, 1.0, 1.0)));
        assertThat(tally.formulas()).isEqualTo(4);
        assertThat(tally.estimates()).isEqualTo(Map.of(Metric.SOLVED, Estimate.ofShare(1, 4)));
    }

    @Test
    void aTallyThatAnEarlierReleaseBeganHasNoBrierScoreAndNoAuc() {
        Tally tally = Tally.resume(Map.of("formulas", List.of(4.0), "accuracy", List.of(4.0, 1.0, 1.0)));
        tally.add(new Outcome(SAT, null).withSatProbability(0.9));
        tally.add(new Outcome(UNSAT, null).withSatProbability(0.1));
        assertThat(tally.estimates()).containsKey(Metric.ACCURACY).doesNotContainKeys(Metric.BRIER, Metric.AUC);
    }

    @Test
    void leavesOutAMetricWithNoFormulas() {
        assertThat(Baseline.MAJORITY.score(List.of(UNSAT)))
                .containsOnlyKeys(Metric.ACCURACY, Metric.VIOLATED_FRACTION, Metric.BRIER);
    }

    @Test
    void givesWilsonsInterval() {
        assertThat(Estimate.ofShare(50, 100).low()).isCloseTo(0.4038, within(1e-4));
        assertThat(Estimate.ofShare(0, 10).high()).isCloseTo(0.2775, within(1e-4));
    }

    @Test
    void theMajorityVoteTakesTheCommonerSign() {
        assertThat(Baseline.majorityVote(SAT.formula())).isEqualTo(Assignment.of(true, false));
    }

    @Test
    void saysSatOnlyWithAnAssignmentThatChecks() {
        assertThat(new Prediction(0.99, Assignment.of(true, true)).answer(SAT.formula()))
                .isEqualTo("likely SAT");
        assertThat(new Prediction(0.01, Assignment.of(true, false)).answer(SAT.formula()))
                .isEqualTo("SAT");
    }

    @Test
    void theSearchWithNoNetworkLeavesALocalMinimumThroughItsMultipliers() {
        // A chain of equivalences, with one end fixed. No single flip gains anything until a weight has grown.
        List<int[]> clauses = new ArrayList<>(List.of(new int[] {1}));
        IntStream.range(1, 12).forEach(v -> clauses.addAll(List.of(new int[] {-v, v + 1}, new int[] {v, -v - 1})));
        Formula chain = Formula.of(12, clauses);
        assertThat(GreedySearch.predict(chain, 1).answer(chain)).isEqualTo("likely UNSAT");
        assertThat(GreedySearch.predict(chain, 128).answer(chain)).isEqualTo("SAT");
        assertThat(Baseline.SEARCH
                        .score(List.of(SAT, UNSAT))
                        .get(Metric.ACCURACY)
                        .value())
                .isOne();
    }

    @Test
    void aTaskThatIsLeftOutForOneFormulaIsNotScored() {
        Tally tally = new Tally();
        tally.add(SAT, new Prediction(0.9, Assignment.of(true, false)));
        tally.add(new Outcome(SAT, null).withSatProbability(0.9));
        assertThat(Tally.resume(tally.stored()).estimates()).containsOnlyKeys(Metric.ACCURACY, Metric.BRIER);
    }

    @Test
    void coresAreScoredOnTheVariablesThatOccurAndATieCountsHalf() {
        // The core has variables 1 and 2, and variable 5 does not occur.
        Formula formula = Formula.of(5, 1, 0, -1, 2, 0, -2, 0, 3, 4, 0);
        UnsatCore core = UnsatCore.of(formula, IntStream.of(0, 1, 2));
        double[] predicted = {0.9, 0.4, 0.4, 0.1, 1};
        Tally tally = new Tally();
        tally.add(new Outcome(Instance.uncertified(formula, Label.UNSAT), core)
                .withCore(VariableProbabilities.of(5, v -> predicted[v - 1])));
        assertThat(tally.estimates().values().stream().map(Estimate::value)).containsExactly(0.75, 3.5 / 4);
        assertThat(CoreBaseline.EVERY_VARIABLE.score(List.of(core)).values().stream()
                        .map(Estimate::value))
                .containsExactly(0.5, 0.5);
        assertThat(CoreBaseline.OCCURRENCE.score(List.of(core)).values().stream()
                        .map(Estimate::value))
                .containsExactly(1.0, 1.0);
    }

    @Test
    void aCoreOfAllVariablesHasNoAuc() {
        UnsatCore core = UnsatCore.of(UNSAT.formula(), IntStream.of(0, 1));
        assertThat(CoreBaseline.EVERY_VARIABLE.score(List.of(core))).containsOnlyKeys(Metric.CORE_ACCURACY);
    }
}
