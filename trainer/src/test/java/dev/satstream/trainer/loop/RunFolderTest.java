package dev.satstream.trainer.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.kafka.TopicReader;
import dev.satstream.trainer.feed.Cursor;
import dev.satstream.trainer.model.Architecture;
import dev.satstream.trainer.model.Model;
import dev.satstream.trainer.model.ModelSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunFolderTest {
    @TempDir
    Path path;

    private static Checkpoint checkpoint(long step) {
        ModelSettings settings = Architecture.LPGNN_RECURRENT.defaults().sized(4, 1);
        Model model = new Model(settings, step);
        Adam adam = new Adam(model.weights().length);
        adam.update(model.weights(), new Model.Gradient(1, model.weights().clone(), List.of()), 0.1, 0, 1);
        Progress progress = new Progress(
                step,
                16 * step,
                1.5,
                1,
                2,
                -3,
                List.of("source"),
                new Cursor(List.of(new TopicReader.Range(1, 5, 9)), 2, 3, 4, List.of()));
        Checkpoint checkpoint = new Checkpoint(
                new Checkpoint.Identity("r", "l", "t", "d", settings, Map.of("seed", "0"), null),
                model,
                adam,
                progress);
        checkpoint.offer(0.5);
        checkpoint.plateau = new Plateau(0.5, 7, 0.5, 2);
        return checkpoint;
    }

    @Test
    void aCheckpointComesBackWhole() {
        try (RunFolder folder = new RunFolder(path)) {
            folder.save(checkpoint(7));
            assertThat(folder.load().orElseThrow())
                    .usingRecursiveComparison()
                    .ignoringFields("model.network", "model.layout")
                    .isEqualTo(checkpoint(7));
        }
    }

    @Test
    void aDamagedCheckpointFallsBackToTheOneBeforeAndNeverToNothing() throws IOException {
        try (RunFolder folder = new RunFolder(path)) {
            LongStream.rangeClosed(1, 4).forEach(step -> folder.save(checkpoint(step)));
            assertThat(folder.oldestStep()).isEqualTo(2);
            Files.writeString(path.resolve("checkpoint-000000000004.safetensors"), "cut");
            assertThat(folder.load().orElseThrow().progress.step()).isEqualTo(3);
            assertThat(path.resolve("checkpoint-000000000004.safetensors.damaged"))
                    .exists();
            Files.writeString(path.resolve("checkpoint-000000000003.safetensors"), "");
            Files.writeString(path.resolve("checkpoint-000000000002.safetensors"), "");
            assertThatThrownBy(folder::load).hasMessageContaining("every checkpoint");
        }
    }

    @Test
    void keepsTheBestWeightsBesideTheLatest() {
        Checkpoint checkpoint = checkpoint(1);
        float[] best = checkpoint.model.weights().clone();
        checkpoint.model.weights()[0]++;
        checkpoint.offer(0.4);
        assertThat(checkpoint.bestWeights).isEqualTo(best);
        checkpoint.offer(0.6);
        assertThat(checkpoint.bestWeights).isEqualTo(checkpoint.model.weights());
    }
}
