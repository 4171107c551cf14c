package dev.satstream.trainer.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.schemas.avro.ContributionRecord;
import dev.satstream.schemas.avro.OffsetRange;
import dev.satstream.trainer.feed.Cursor;
import dev.satstream.trainer.model.Architecture;
import dev.satstream.trainer.model.Model;
import dev.satstream.trainer.model.ModelSettings;
import dev.satstream.trainer.model.TensorFile;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LedgerTest {
    private final ModelSettings settings = Architecture.GIN.defaults().sized(4, 1);
    private final Model model = new Model(settings, 0);
    private final Checkpoint state = new Checkpoint(
            new Checkpoint.Identity("r", "l", "t", "d", settings, Map.of(), null),
            model,
            new Adam(0),
            Progress.start(Cursor.at(List.of())));

    private void fold(int partition, long start, long end, float change) {
        float[] changes = new float[model.weights().length];
        changes[0] = change;
        Ledger.fold(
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
                        ByteBuffer.wrap(TensorFile.bytes(changes))));
    }

    @Test
    void aContributionCountsOnlyIfItsOffsetsAreNew() {
        model.weights()[0] = 0;
        fold(0, 0, 10, 1);
        fold(1, 0, 10, 2);
        fold(0, 5, 15, 100);
        fold(1, 0, 10, 100);
        fold(0, 10, 15, 4);
        assertThat(model.weights()[0]).isEqualTo(7);
        assertThat(state.progress.instances()).isEqualTo(25);
        assertThat(state.progress.cursor().positions()).isEqualTo(Map.of(0, 15L, 1, 10L));
    }
}
