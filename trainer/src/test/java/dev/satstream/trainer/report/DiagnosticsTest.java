package dev.satstream.trainer.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.score.Estimate;
import dev.satstream.core.score.Outcome;
import dev.satstream.core.score.Prediction;
import dev.satstream.model.network.Architecture;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DiagnosticsTest {
    private static final List<Instance> PAIR = List.of(
            Instance.uncertified(Formula.of(1, 1, 0), Label.SAT),
            Instance.uncertified(Formula.of(1, 1, 0, -1, 0), Label.UNSAT));

    private final Diagnostics diagnostics = new Diagnostics();

    private static List<Outcome> outcomes(List<Prediction> predictions) {
        return List.of(Outcome.of(PAIR.get(0), predictions.get(0)), Outcome.of(PAIR.get(1), predictions.get(1)));
    }

    private void steps(int count, double onSat, double onUnsat) {
        List<Prediction> predictions =
                List.of(new Prediction(onSat, Assignment.of(true)), new Prediction(onUnsat, Assignment.of(true)));
        IntStream.range(0, count).forEach(step -> diagnostics.onStep(Architecture.LPGNN, outcomes(predictions)));
    }

    @Test
    void aStuckRunIsNamedUntilItLearns() {
        steps(300, 0.9, 0.8);
        assertThat(diagnostics.warnings()).singleElement().asString().contains("every formula SAT");
        steps(300, 0.501, 0.499);
        assertThat(diagnostics.warnings()).singleElement().asString().contains("ln 2");
        steps(300, 0.9, 0.1);
        assertThat(diagnostics.warnings()).isEmpty();
    }

    private void searchSteps(boolean value) {
        Prediction coin = new Prediction(0.5, Assignment.of(value));
        IntStream.range(0, 300)
                .forEach(step -> diagnostics.onStep(Architecture.LPGNN_RECURRENT, outcomes(List.of(coin, coin))));
    }

    @Test
    void aSearchThatSolvesNothingIsToldThatAndNothingOfItsLabel() {
        searchSteps(false);
        assertThat(diagnostics.warnings())
                .singleElement()
                .asString()
                .contains("nothing is being solved", "0 of the stream's last 300");
        searchSteps(true);
        assertThat(diagnostics.warnings()).isEmpty();
    }

    @Test
    void aSearchThatSolvesRealFormulasInMoreRoundsGetsNoWarning() {
        searchSteps(false);
        diagnostics.onSolved(Estimate.ofShare(1, 100));
        assertThat(diagnostics.warnings()).hasSize(1);
        diagnostics.onSolved(Estimate.ofShare(30, 100));
        assertThat(diagnostics.warnings()).isEmpty();
        searchSteps(false);
        assertThat(diagnostics.warnings()).isEmpty();
    }

    @Test
    void learningTheGeneratorIsNamedOnTheSecondFall() {
        steps(1, 0.9, 0.9);
        diagnostics.onEvaluation(new Estimate(0.7, 0.64, 0.76));
        for (int fall = 0; fall < 2; fall++) {
            assertThat(diagnostics.warnings()).isEmpty();
            steps(1, 0.9, 0.1);
            diagnostics.onEvaluation(new Estimate(0.55, 0.48, 0.62));
        }
        assertThat(diagnostics.warnings()).singleElement().asString().contains("from 50% to 100%", "from 70% to 55%");
    }

    @Test
    void learningTheGeneratorFromTheStartIsNamedUnlessTheRealFormulasAreTooFew() {
        for (Estimate real : List.of(Estimate.ofShare(2, 4), Estimate.ofShare(2, 4), Estimate.ofShare(102, 200))) {
            steps(100, 0.9, 0.1);
            diagnostics.onEvaluation(real);
            assertThat(diagnostics.warnings()).isEmpty();
        }
        steps(100, 0.9, 0.1);
        diagnostics.onEvaluation(Estimate.ofShare(102, 200));
        assertThat(diagnostics.warnings()).singleElement().asString().contains("100% on the stream and 51% on real");
    }

    @Test
    void aDisprovedLabelIsNamedOnce() {
        Prediction prediction = new Prediction(0.1, Assignment.of(true));
        PAIR.forEach(instance -> diagnostics.checkLabel(() -> "right.cnf", Outcome.of(instance, prediction)));
        IntStream.range(0, 2)
                .forEach(repeat -> diagnostics.checkLabel(
                        () -> "wrong.cnf",
                        Outcome.of(Instance.uncertified(Formula.of(1, 1, 0), Label.UNSAT), prediction)));
        assertThat(diagnostics.warnings()).singleElement().asString().contains("wrong.cnf is labelled UNSAT");
    }

    @Test
    void aModelThatDoesWellOnRealFormulasGetsNoWarning() {
        steps(1, 0.9, 0.9);
        diagnostics.onEvaluation(new Estimate(1, 0.98, 1));
        for (int fall = 0; fall < 2; fall++) {
            steps(300, 0.501, 0.499);
            diagnostics.onEvaluation(new Estimate(0.95, 0.91, 0.97));
        }
        assertThat(diagnostics.warnings()).isEmpty();
    }
}
