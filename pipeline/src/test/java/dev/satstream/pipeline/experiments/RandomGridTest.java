package dev.satstream.pipeline.experiments;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.core.StopSignal;
import dev.satstream.engine.vector.VectorEngine;
import dev.satstream.model.file.ModelFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RandomGridTest {
    @Test
    void bothSolveLooseFormulasAndUnsatDrawsCountAgainstThem(@TempDir Path home) {
        ExperimentContext context = new ExperimentContext(
                new Scale(false, Scale.FORMULAS),
                0,
                1,
                home,
                null,
                ModelFile.pretrained().model(),
                new StopSignal(),
                () -> new VectorEngine(1),
                () -> {
                    throw new AssertionError("the grid needs no Kafka");
                },
                Map.of());
        List<RandomGrid.Cell> cells = List.of(new RandomGrid.Cell(4, 100, 8, 30), new RandomGrid.Cell(3, 40, 9, 0));

        assertThat(RandomGrid.run(context, cells, 6).csv())
                .contains(
                        "\"4-SAT at ratio 8.0\",100,\"model solved\",1.000000",
                        "\"4-SAT at ratio 8.0\",100,\"WalkSAT solved\",1.000000",
                        "\"3-SAT at ratio 9.0\",40,\"model solved\",0.000000",
                        "\"3-SAT at ratio 9.0\",40,\"WalkSAT solved\",0.000000");
    }
}
