package dev.satstream.trainer.loop;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.trainer.model.Model;
import dev.satstream.trainer.model.ModelFile;
import dev.satstream.trainer.model.ModelSettings;
import dev.satstream.trainer.model.TensorFile;
import dev.satstream.trainer.tensor.Torch;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A run's whole state. Weights, moments and offsets share one file, so they can never be out of step. */
final class Checkpoint {
    private static final String KIND = "checkpoint";
    private static final List<String> TENSORS = List.of("weights", "adam.mean", "adam.variance", "best.weights");

    /**
     * What never changes in a run.
     *
     * @param lineage a random token, which tells this run from another of the same name
     * @param initialWeightsSha256 of the model that it started from, if any
     */
    record Identity(
            String run,
            String lineage,
            String topicId,
            String datasetFingerprint,
            ModelSettings model,
            Map<String, String> settings,
            @Nullable String initialWeightsSha256) {}

    /** The best score on the valid split, and when it was reached. */
    record Best(double score, Progress progress) {}

    private record Document(
            Identity identity,
            Progress progress,
            Plateau plateau,
            @Nullable Best best) {}

    final Identity identity;
    final Model model;
    final Adam adam;
    Progress progress;
    Plateau plateau = Plateau.START;

    @Nullable
    Best best;

    float[] bestWeights;

    Checkpoint(Identity identity, Model model, Adam adam, Progress progress) {
        this.identity = identity;
        this.model = model;
        this.adam = adam;
        this.progress = progress;
        bestWeights = model.weights().clone();
    }

    static Checkpoint read(Path file) {
        return of(TensorFile.read(file, KIND));
    }

    /** From the bytes of a file, which messages call by the given name. */
    static Checkpoint of(byte[] file, String name) {
        return of(TensorFile.of(file, name, KIND));
    }

    /** About how large a checkpoint of this model is. */
    static long bytesFor(Model model) {
        return (long) TENSORS.size() * Float.BYTES * model.weights().length + (1 << 16);
    }

    private static Checkpoint of(TensorFile stored) {
        Document document = TensorFile.JSON.convertValue(stored.document(), Document.class);
        int size = stored.values().length / TENSORS.size();
        IntFunction<float[]> part = i -> Arrays.copyOfRange(stored.values(), i * size, (i + 1) * size);
        Checkpoint checkpoint = new Checkpoint(
                document.identity(),
                Model.of(document.identity().model(), part.apply(0)),
                new Adam(part.apply(1), part.apply(2)),
                document.progress());
        checkpoint.plateau = document.plateau();
        checkpoint.best = document.best();
        checkpoint.bestWeights = part.apply(3);
        return checkpoint;
    }

    byte[] bytes() {
        int size = model.weights().length;
        FloatBuffer values = FloatBuffer.allocate(TENSORS.size() * size)
                .put(model.weights())
                .put(adam.mean)
                .put(adam.variance)
                .put(bestWeights);
        Map<String, List<Long>> shapes = new LinkedHashMap<>();
        TENSORS.forEach(name -> shapes.put(name, List.of((long) size)));
        return new TensorFile(
                        TensorFile.JSON.valueToTree(new Document(identity, progress, plateau, best)), values.array())
                .bytes(KIND, shapes);
    }

    /** Keeps the present weights if their score is the best so far. */
    void offer(double score) {
        if (best == null || score > best.score()) {
            best = new Best(score, progress);
            bestWeights = model.weights().clone();
        }
    }

    ModelFile latestModel(Torch torch) {
        return modelFile(model, progress, torch);
    }

    Optional<ModelFile> bestModel(Torch torch) {
        return Optional.ofNullable(best)
                .map(found -> modelFile(Model.of(identity.model(), bestWeights), found.progress(), torch));
    }

    private ModelFile modelFile(Model saved, Progress reached, Torch torch) {
        ObjectNode provenance = TensorFile.JSON.valueToTree(identity);
        provenance.remove("model");
        provenance.setAll(TensorFile.JSON.<ObjectNode>valueToTree(reached));
        provenance.put("weights_sha256", saved.sha256());
        provenance.put("release", Checkpoint.class.getPackage().getImplementationVersion());
        provenance.put(
                "platform",
                System.getProperty("os.name") + " " + System.getProperty("os.arch") + ", " + torch.describe());
        return new ModelFile(saved, provenance);
    }
}
