package dev.satstream.pipeline.experiments;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.score.Estimate;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;

class ExperimentResultTest {
    private final ExperimentResult result = new ExperimentResult("volume", "");

    @Test
    void aFigureStandsBesideThePapersInTheTableTheFileAndTheChart() throws Exception {
        result.add("a", 250, "CSR, %", new Estimate(95.12, 94, 96), 94.4);
        result.add("a", 500, "CSR, %", new Estimate(97, 96, 98), null);
        assertThat(result.table())
                .containsExactly(
                        List.of("", "volume", "CSR, % (95%)", "paper"),
                        List.of("a", "250", "95.1 (94.0 to 96.0)", "94.4"),
                        List.of("a", "500", "97.0 (96.0 to 98.0)", ""));
        assertThat(result.csv()).contains("\"a\",250,\"CSR\",0.951200,0.940000,0.960000,0.944000\n");
        assertThat(DocumentBuilderFactory.newInstance()
                        .newDocumentBuilder()
                        .parse(new ByteArrayInputStream(result.svg().getBytes(UTF_8)))
                        .getElementsByTagName("circle")
                        .getLength())
                .isEqualTo(3);
    }

    @Test
    void moreSeriesThanColoursGetARowOfPanelsForEachFamily() {
        for (String family : List.of("ca", "ps", "sr")) {
            List.of("a", "b", "c", "d")
                    .forEach(arm -> result.add(family + ", " + arm, 20, "solved, %", new Estimate(5, 4, 6), null));
        }

        assertThat(result.svg()).contains(">ca, solved, %<", ">sr, solved, %<").containsOnlyOnce("&#9679; a<");
    }

    @Test
    void theMediansIntervalComesFromTheOrderOfTheSamples() {
        assertThat(GeneratorSpeed.median(
                        IntStream.rangeClosed(1, 100).asDoubleStream().toArray()))
                .isEqualTo(new Estimate(50.5, 40, 61));
    }

    @Test
    void severalSeedsGiveTheirMeanAndRangeAndOneKeepsItsInterval() {
        Estimate first = new Estimate(60, 50, 70);

        assertThat(ExperimentResult.overSeeds(List.of(first))).isEqualTo(first);
        assertThat(ExperimentResult.overSeeds(List.of(first, new Estimate(69, 60, 80), new Estimate(63, 55, 71))))
                .isEqualTo(new Estimate(64, 60, 69));
    }
}
