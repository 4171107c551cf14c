package dev.satstream.trainer.shared;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.Model;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.schemas.avro.ContributionRecord;
import dev.satstream.schemas.avro.OffsetRange;
import dev.satstream.trainer.checkpoint.RunIdentity;
import dev.satstream.trainer.checkpoint.TrainingState;
import dev.satstream.trainer.feed.Cursor;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SharedWeightsTest {
    private final ModelSettings settings = Architecture.GIN.defaults().sized(4, 1);

    private final TrainingState state = TrainingState.start(
            new RunIdentity("r", "l", "t", "d", settings, Map.of(), null),
            new Model(settings, 0),
            Cursor.at(List.of()));
    private final Model model = state.model();

    private Long maxInstances;
    private Double maxSeconds;

    private void apply(int partition, long start, long end, float change) {
        float[] changes = new float[model.weights().length];
        changes[0] = change;
        SharedWeights.apply(
                state,
                new ContributionRecord(
                        1,
                        "member",
                        Map.of(),
                        List.of(new OffsetRange(partition, start, end)),
                        1L,
                        end - start,
                        1.0,
                        0L,
                        0L,
                        0L,
                        List.of(),
                        ByteBuffer.wrap(Model.bytes(changes)),
                        maxInstances,
                        maxSeconds));
    }

    @Test
    void aContributionCountsOnlyIfItsOffsetsAreNew() {
        model.weights()[0] = 0;
        apply(0, 0, 10, 1);
        apply(1, 0, 10, 2);
        apply(0, 5, 15, 100);
        apply(1, 0, 10, 100);
        apply(0, 10, 15, 4);
        assertThat(model.weights()[0]).isEqualTo(7);
        assertThat(state.progress().instances()).isEqualTo(25);
        assertThat(state.progress().cursor().positions()).isEqualTo(Map.of(0, 15L, 1, 10L));
    }

    @Test
    void nothingCountsOnceItsBudgetIsUsedUntilThatIsRaised() {
        maxInstances = 15L;
        apply(0, 0, 10, 1);
        apply(1, 0, 10, 1);
        apply(0, 10, 20, 1);
        assertThat(state.progress().instances()).isEqualTo(20);
        maxInstances = null;
        maxSeconds = 1.0;
        apply(0, 10, 20, 1);
        assertThat(state.progress().instances()).isEqualTo(20);
        maxSeconds = 2.0;
        apply(0, 10, 20, 1);
        assertThat(state.progress().instances()).isEqualTo(30);
    }
}
