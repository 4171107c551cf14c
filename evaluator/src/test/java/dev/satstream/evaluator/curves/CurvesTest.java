package dev.satstream.evaluator.curves;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.schemas.PointKeys;
import dev.satstream.schemas.avro.PointRecord;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CurvesTest {
    private static void put(Curves curves, String run, long step) {
        curves.put(
                PointKeys.of(run, step, "", PointKeys.STREAM),
                new PointRecord(
                        1, run, step, step, 0.0, "", PointKeys.STREAM, 0, Map.of(), Map.of(), Map.of("loss", 0.5)));
    }

    @Test
    void aLongRunIsThinnedEvenlyAndOldRunsAreDropped() {
        Curves curves = new Curves(2, 100);
        Stream.of("a", "b").forEach(run -> put(curves, run, 1));
        LongStream.rangeClosed(1, 10_000).forEach(step -> put(curves, "c", step));
        List<Long> steps = curves.points("c").stream().map(PointRecord::getStep).toList();
        assertThat(steps).hasSizeBetween(40, 100).startsWith(1L).endsWith(10_000L);
        assertThat(steps.stream().filter(step -> step < 5000).count()).isGreaterThan(15);
        assertThat(curves.revisions()).containsOnlyKeys("b", "c");
    }

    @Test
    void csvLeavesMissingFiguresEmpty() {
        Curves curves = new Curves(1, 10);
        put(curves, "a", 3);
        List<String> lines = PointFormats.csv(curves.points("a")).lines().toList();
        assertThat(lines.get(0)).startsWith("run,step,instances,seconds,dataset,split,formulas,accuracy,");
        assertThat(lines.get(1)).startsWith("a,3,3,0.0,,stream,0,,").endsWith(",0.5,,,,");
    }
}
