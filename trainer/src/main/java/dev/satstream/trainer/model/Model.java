package dev.satstream.trainer.model;

import java.util.ArrayList;
import java.util.Arrays;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Digests;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import java.util.stream.IntStream;
import java.util.List;
import dev.satstream.core.score.Prediction;
import dev.satstream.trainer.tensor.Tensors;
import dev.satstream.trainer.tensor.Torch;

/** A network with its weights. They live in one Java array, so no native memory outlasts a call. Not thread-safe. */
public final class Model {
    // Batches of about this many edges stay in the processor's cache.
    private static final int PREDICT_EDGES = 6000;

    private final ModelSettings settings;
    private final Layout layout = new Layout();
    private final Network network;
    private final float[] weights;

    /** A batch's loss, its gradient in the order of {@link Model#weights}, and what the model predicted for it. */
    @SuppressWarnings("ArrayRecordComponent") // A hot path, and never compared.
    public record Gradient(double loss, float[] values, List<Prediction> predictions) {}

    /** An untrained model. */
    public Model(ModelSettings settings, long seed) {
        this.settings = settings;
        network = settings.architecture().factory.apply(layout, settings);
        weights = layout.initial(seed);
    }

    /** A model with a copy of the given weights. */
    public static Model of(ModelSettings settings, float[] weights) {
        Model model = new Model(settings, 0);
        BadInputException.require(weights.length == model.weights.length, "the weights do not fit the model's settings");
        System.arraycopy(weights, 0, model.weights, 0, weights.length);
        return model;
    }

    /** What a formula costs in memory: its edges, unless it has more nodes of one kind than that. */
    public static int sizeOf(Formula formula) { return Math.max(formula.literals(), Math.max(formula.variables(), formula.clauses())); }

    public ModelSettings settings() { return settings; }

    /** The live array, which the optimizer changes in place. */
    public float[] weights() { return weights; }

    Layout layout() { return layout; }

    /** The SHA-256 of the weights as little-endian floats. */
    public String sha256() { return Digests.sha256(TensorFile.bytes(weights)); }

    public Gradient gradient(Torch torch, List<Instance> instances, long seed) {
        try (Tensors tensors = torch.open(true)) {
            Pass pass = new Pass(tensors, layout, weights, true);
            Network.Trained trained = network.train(pass, new GraphBatch(instances.stream().map(Instance::formula).toList()), instances, seed);
            return new Gradient(trained.loss().getFloat(), tensors.gradient(trained.loss(), pass.flat), trained.predictions());
        }
    }

    public List<Prediction> predict(Torch torch, List<Formula> formulas) { return predict(torch, formulas, settings.rounds(), 1); }

    /** Runs each formula from up to {@code restarts} starting states, and keeps its best assignment. */
    public List<Prediction> predict(Torch torch, List<Formula> formulas, int rounds, int restarts) {
        BadInputException.require(rounds >= 1 && restarts >= 1, "--rounds and --restarts must be at least 1");
        Prediction[] best = new Prediction[formulas.size()];
        int[] fewest = new int[formulas.size()];
        Arrays.fill(fewest, Integer.MAX_VALUE);
        List<Integer> open = IntStream.range(0, best.length).boxed().toList();
        for (int restart = 0; restart < (settings.architecture().isRecurrent() ? restarts : 1) && !open.isEmpty(); restart++) {
            for (List<Integer> group : batches(open, formulas)) {
                List<Prediction> predictions = predictBatch(torch, group.stream().map(formulas::get).toList(), rounds, restart);
                for (int i = 0; i < group.size(); i++) {
                    int f = group.get(i);
                    int violated = formulas.get(f).violated(predictions.get(i).assignment());
                    if (violated < fewest[f]) {
                        fewest[f] = violated;
                        best[f] = predictions.get(i);
                    }
                }
            }
            open = open.stream().filter(f -> fewest[f] > 0).toList();
        }
        return List.of(best);
    }

    private static List<List<Integer>> batches(List<Integer> indices, List<Formula> formulas) {
        List<List<Integer>> batches = new ArrayList<>();
        long edges = 0;
        for (int f : indices) {
            edges += sizeOf(formulas.get(f));
            if (batches.isEmpty() || edges > PREDICT_EDGES) {
                batches.add(new ArrayList<>());
                edges = sizeOf(formulas.get(f));
            }
            batches.get(batches.size() - 1).add(f);
        }
        return batches;
    }

    private List<Prediction> predictBatch(Torch torch, List<Formula> formulas, int rounds, long seed) {
        try (Tensors tensors = torch.open(false)) {
            return network.predict(new Pass(tensors, layout, weights, false), new GraphBatch(formulas), rounds, seed);
        }
    }
}
