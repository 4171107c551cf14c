package dev.satstream.trainer.checkpoint;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.model.file.ModelFile;
import dev.satstream.model.file.TensorFile;
import dev.satstream.model.network.Model;
import dev.satstream.model.optimizer.Adam;
import dev.satstream.model.optimizer.OptimizerSettings;
import dev.satstream.model.optimizer.Plateau;
import dev.satstream.model.tensor.Engine;
import dev.satstream.trainer.feed.Cursor;
import java.nio.FloatBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a run needs in order to resume: weights, the optimizer's moments, counters, offsets and the best model so far.
 *
 * <p>This class is the only one that changes any of it, and the only one that turns it into a checkpoint. Not
 * thread-safe.
 */
public final class TrainingState {
    private final RunIdentity identity;
    private final Model model;
    private final Adam adam;
    private Progress progress;
    private Plateau plateau;
    private Checkpoint.@Nullable Best best;
    private float[] bestWeights;

    TrainingState(Checkpoint stored) {
        identity = stored.document().identity();
        model = Model.of(identity.model(), stored.weights());
        adam = stored.adam();
        progress = stored.document().progress();
        plateau = stored.document().plateau();
        best = stored.document().best();
        bestWeights = stored.bestWeights();
    }

    /** A run that has not taken a step, and will read from the cursor on. */
    public static TrainingState start(RunIdentity identity, Model initial, Cursor cursor) {
        float[] weights = initial.weights();
        return new TrainingState(new Checkpoint(
                new Checkpoint.Document(identity, Progress.start(cursor), Plateau.START, null),
                weights,
                new Adam(weights.length),
                weights.clone()));
    }

    /** From what {@link #checkpoint} returned. Messages call the bytes by the given name. */
    public static TrainingState restore(byte[] checkpoint, String name) {
        return new TrainingState(Checkpoint.of(checkpoint, name));
    }

    /** An upper estimate of the size of a checkpoint of this model. */
    public static long checkpointBytes(Model model) {
        return Checkpoint.bytesFor(model.weights().length);
    }

    /** The bytes of a checkpoint file. */
    public byte[] checkpoint() {
        return new Checkpoint(document(), model.weights(), adam, bestWeights).bytes();
    }

    /** A copy, which another thread can score or save while training goes on. */
    public TrainingState snapshot() {
        return new TrainingState(new Checkpoint(
                document(),
                model.weights(),
                new Adam(adam.mean().clone(), adam.variance().clone()),
                bestWeights));
    }

    private Checkpoint.Document document() {
        return new Checkpoint.Document(identity, progress, plateau, best);
    }

    public RunIdentity identity() {
        return identity;
    }

    /** The live model, for computing gradients and predictions. */
    public Model model() {
        return model;
    }

    public Progress progress() {
        return progress;
    }

    public Plateau plateau() {
        return plateau;
    }

    /** Takes an optimizer step. Returns false, and changes nothing, if the loss or the gradient is not finite. */
    public boolean update(Engine engine, Model.Gradient gradient, double learningRate, OptimizerSettings optimizer) {
        return optimizer.update(
                engine, adam, model, gradient, learningRate, progress.step() - progress.skippedSteps() + 1);
    }

    /** Counts a batch as trained on, and moves to its place in the feed. */
    public void advance(Progress work, double seconds) {
        progress = progress.plus(work).at(seconds);
    }

    /** Adds the work of one trainer of a shared run: its change to each weight, and its counts. */
    public void merge(FloatBuffer change, Progress work) {
        float[] weights = model.weights();
        for (int i = 0; i < weights.length; i++) {
            weights[i] += change.get(i);
        }
        progress = progress.plus(work);
    }

    /** Keeps the weights of a snapshot if their score on the valid split is the best so far. */
    public void keepIfBest(TrainingState scored, double score) {
        if (best == null || score > best.score()) {
            best = new Checkpoint.Best(score, scored.progress);
            bestWeights = scored.model.weights().clone();
        }
    }

    /** Takes over the best model that another trainer of the same run has found. */
    public void adoptBest(TrainingState other) {
        best = other.best;
        bestWeights = other.bestWeights;
    }

    /** Counts one check of the valid score for the plateau schedule and for early stopping. */
    public void checkPlateau(double score) {
        plateau = plateau.after(score, progress.cursor().epoch());
    }

    public ModelFile latestModel(Engine engine) {
        return modelFile(model, progress, engine);
    }

    /** Empty before the first score on the valid split. */
    public Optional<ModelFile> bestModel(Engine engine) {
        return Optional.ofNullable(best)
                .map(found -> modelFile(Model.of(identity.model(), bestWeights), found.progress(), engine));
    }

    private ModelFile modelFile(Model saved, Progress reached, Engine engine) {
        ObjectNode provenance = TensorFile.JSON.valueToTree(identity);
        provenance.remove("model");
        provenance.setAll(TensorFile.JSON.<ObjectNode>valueToTree(reached));
        provenance.put("weights_sha256", saved.sha256());
        provenance.put("release", TrainingState.class.getPackage().getImplementationVersion());
        provenance.put("engine", engine.name());
        provenance.put(
                "platform",
                System.getProperty("os.name") + " " + System.getProperty("os.arch") + ", " + engine.describe());
        return new ModelFile(saved, provenance);
    }
}
