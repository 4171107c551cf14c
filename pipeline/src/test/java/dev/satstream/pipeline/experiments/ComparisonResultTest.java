package dev.satstream.pipeline.experiments;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.score.Estimate;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ComparisonResultTest {
    /** Scores that are each good to 3 points over the test formulas. */
    private static List<Estimate> seeds(String scores) {
        return Stream.ofNullable(scores)
                .flatMap(given -> Stream.of(given.split(" ")))
                .map(Double::valueOf)
                .map(score -> new Estimate(score, score - 3, score + 3))
                .toList();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "59 60 61|79 80 81|84 85 86|helps, by +20.0 points, which is 80% of the way to the whole train split",
                "59 60 61|79 80 81||helps, by +20.0 points",
                "59 60 61|79 80 81|58 62 66|helps, by +20.0 points",
                "69 70 71|59 60 61|84 85 86|hurts, by -10.0 points",
                "50 60 70|69 75 81|84 85 86|inconclusive (+15.0 points, which is within the noise)",
                "60 60 60|62 62 62|84 85 86|inconclusive (+2.0 points, which is within the noise)",
                "60|65|85|inconclusive (+5.0 points, which is within the noise)"
            })
    void aDifferenceMustExceedTheNoiseOfSeedsAndOfTheTestSplit(
            String few, String stream, String whole, String finding) {
        assertThat(ComparisonResult.finding(seeds(few), seeds(stream), seeds(whole)))
                .isEqualTo(finding);
    }
}
