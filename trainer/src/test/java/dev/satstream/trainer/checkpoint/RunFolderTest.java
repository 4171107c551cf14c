package dev.satstream.trainer.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satstream.engine.vector.VectorEngine;
import dev.satstream.kafka.TopicReader;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.Model;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.optimizer.Adam;
import dev.satstream.model.optimizer.Plateau;
import dev.satstream.trainer.feed.Cursor;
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

    private static TrainingState checkpoint(long step) {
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
                new Cursor(List.of(new TopicReader.Range(1, 5, 9)), 2, 3, 4, List.of(), true));
        RunIdentity identity = new RunIdentity("r", "l", "t", "d", settings, Map.of("seed", "0"), null);
        TrainingState state = new TrainingState(new Checkpoint(
                new Checkpoint.Document(identity, progress, new Plateau(0.5, 7, 0.5, 2), null),
                model.weights(),
                adam,
                model.weights()));
        state.keepIfBest(state, 0.5);
        return state;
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
            assertThat(folder.load().orElseThrow().progress().step()).isEqualTo(3);
            assertThat(path.resolve("checkpoint-000000000004.safetensors.damaged"))
                    .exists();
            Files.writeString(path.resolve("checkpoint-000000000003.safetensors"), "");
            Files.writeString(path.resolve("checkpoint-000000000002.safetensors"), "");
            assertThatThrownBy(folder::load).hasMessageContaining("every checkpoint");
        }
    }

    @Test
    void keepsTheBestWeightsBesideTheLatest() {
        VectorEngine engine = new VectorEngine(1);
        TrainingState state = checkpoint(1);
        String first = state.model().sha256();
        state.model().weights()[0]++;
        state.keepIfBest(state, 0.4);
        assertThat(state.bestModel(engine).orElseThrow().model().sha256()).isEqualTo(first);
        state.keepIfBest(state, 0.6);
        assertThat(state.bestModel(engine).orElseThrow().model().sha256())
                .isEqualTo(state.model().sha256());
    }
}
