package dev.satstream.core.score;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satstream.core.Rng;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RankingTest {
    private record Scored(double probability, boolean isSat) {}

    private static Ranking rank(List<Scored> all) {
        Ranking ranking = new Ranking();
        all.forEach(one -> ranking.add(one.probability(), one.isSat()));
        return ranking;
    }

    private static double auc(List<Scored> all) {
        return rank(all).auc(all.size()).orElseThrow().value();
    }

    private static double aucOverAllPairs(List<Scored> all) {
        return all.stream()
                .filter(Scored::isSat)
                .flatMapToDouble(sat -> all.stream()
                        .filter(other -> !other.isSat())
                        .mapToDouble(unsat -> (1 + Math.signum(sat.probability() - unsat.probability())) / 2))
                .average()
                .orElseThrow();
    }

    private static List<Scored> draw(int count, double meanLogit) {
        Rng rng = new Rng(count);
        List<Scored> all = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            boolean isSat = rng.nextBoolean();
            all.add(new Scored(Prediction.probabilityOf((float) meanLogit + rng.nextNoise() + (isSat ? 1 : 0)), isSat));
        }
        return all;
    }

    @Test
    void aTieCountsHalfAndCertaintyHasItsPlace() {
        assertThat(auc(List.of(
                        new Scored(1, true), new Scored(0.3, true), new Scored(0.3, false), new Scored(0, false))))
                .isEqualTo(3.5 / 4);
    }

    @ParameterizedTest
    @CsvSource({"200, 0, 1e-12", "3000, 0, 2e-3", "3000, -12, 2e-3", "3000, 12, 2e-3"})
    void agreesWithTheCountOverAllPairs(int count, double meanLogit, double tolerance) {
        List<Scored> all = draw(count, meanLogit);
        assertThat(auc(all)).isCloseTo(aucOverAllPairs(all), within(tolerance));
    }

    @Test
    void staysSmallAndDependsNeitherOnTheOrderNorOnARestart() {
        List<Scored> all = draw(3000, 0);
        List<Double> inOneGo = rank(all).stored();
        Collections.reverse(all);
        Ranking resumed = Ranking.resume(rank(all.subList(0, 1000)).stored());
        all.subList(1000, 3000).forEach(one -> resumed.add(one.probability(), one.isSat()));
        assertThat(resumed.stored()).isEqualTo(inOneGo).hasSizeLessThan(800);
    }

    @Test
    void needsBothLabels() {
        assertThat(rank(List.of(new Scored(0.2, true), new Scored(0.7, true))).auc(2))
                .isEmpty();
    }
}
