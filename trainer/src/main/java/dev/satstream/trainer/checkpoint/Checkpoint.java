package dev.satstream.trainer.checkpoint;

import dev.satstream.model.file.TensorFile;
import dev.satstream.model.optimizer.Adam;
import dev.satstream.model.optimizer.Plateau;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A {@link TrainingState} as it is stored. Weights, moments and offsets share one file, so they can never be out of step. */
@SuppressWarnings("ArrayRecordComponent") // Large, and never compared.
record Checkpoint(Document document, float[] weights, Adam adam, float[] bestWeights) {
    private static final String KIND = "checkpoint";
    private static final List<String> TENSORS = List.of("weights", "adam.mean", "adam.variance", "best.weights");

    /** The best score on the valid split, and when it was reached. */
    record Best(double score, Progress progress) {}

    /** The JSON in the file's metadata. The names of these components are its keys. */
    record Document(
            RunIdentity identity,
            Progress progress,
            Plateau plateau,
            @Nullable Best best) {}

    static Checkpoint read(Path file) {
        return of(TensorFile.read(file, KIND));
    }

    /** From the bytes of a file, which messages call by the given name. */
    static Checkpoint of(byte[] file, String name) {
        return of(TensorFile.of(file, name, KIND));
    }

    /** An upper estimate of the file's size for a model with so many weights. */
    static long bytesFor(int weights) {
        return (long) TENSORS.size() * Float.BYTES * weights + (1 << 16);
    }

    private static Checkpoint of(TensorFile stored) {
        int size = stored.values().length / TENSORS.size();
        IntFunction<float[]> tensor = i -> Arrays.copyOfRange(stored.values(), i * size, (i + 1) * size);
        return new Checkpoint(
                TensorFile.JSON.convertValue(stored.document(), Document.class),
                tensor.apply(0),
                new Adam(tensor.apply(1), tensor.apply(2)),
                tensor.apply(3));
    }

    byte[] bytes() {
        FloatBuffer values = FloatBuffer.allocate(TENSORS.size() * weights.length)
                .put(weights)
                .put(adam.mean())
                .put(adam.variance())
                .put(bestWeights);
        Map<String, List<Long>> shapes = new LinkedHashMap<>();
        TENSORS.forEach(name -> shapes.put(name, List.of((long) weights.length)));
        return new TensorFile(TensorFile.JSON.valueToTree(document), values.array()).bytes(KIND, shapes);
    }
}
