package dev.satstream.model.network;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Digests;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.score.Prediction;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.layers.ParameterLayout;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.Scope;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/** A network with its weights. They live in one Java array, so no native memory outlasts a call. Not thread-safe. */
public final class Model {

    private final ModelSettings settings;
    private final ParameterLayout layout = new ParameterLayout();
    private final Network network;
    private final float[] weights;

    /** A batch's loss, its gradient in the order of {@link Model#weights}, and what the model predicted for it. */
    @SuppressWarnings("ArrayRecordComponent") // A hot path, and never compared.
    public record Gradient(double loss, float[] values, List<PassOutput> outputs) {
        /** In the order of the batch. It reads every clause, so a fast trainer calls it on another thread. */
        public List<Prediction> predictions() {
            Prediction[] predictions = new Prediction
                    [outputs.stream().mapToInt(output -> output.labels.length).sum()];
            for (PassOutput output : outputs) {
                for (int f = 0; f < output.labels.length; f++) {
                    predictions[output.pass.places().get(f)] = Predictions.brief(
                            output.labels[f], output.pass.graph().bestAssignment(f, output.assignments));
                }
            }
            return List.of(predictions);
        }
    }

    /** The logits of one pass, as {@link Network.Trained} has them. */
    @SuppressWarnings("ArrayRecordComponent") // The same.
    record PassOutput(PackedBatch.Pass pass, float[] labels, float[] assignments) {}

    /** An untrained model. */
    public Model(ModelSettings settings, long seed) {
        this.settings = settings;
        network = settings.architecture().network(layout, settings);
        weights = layout.initial(seed);
    }

    /** A model with a copy of the given weights. */
    public static Model of(ModelSettings settings, float[] weights) {
        Model model = new Model(settings, 0);
        BadInputException.require(
                weights.length == model.weights.length, "the weights do not fit the model's settings");
        System.arraycopy(weights, 0, model.weights, 0, weights.length);
        return model;
    }

    /** What a formula costs in memory: its edges, unless it has more clauses than that. Unused variables are dropped. */
    public static int sizeOf(Formula formula) {
        return Math.max(formula.literals(), formula.clauses());
    }

    /** The largest {@link #sizeOf size} of a formula whose training step fits into so many bytes. */
    public static int largestSize(ModelSettings settings, long bytes) {
        // Formulas of binary clauses have the most nodes, which is about one for each edge.
        return (int) Math.min(Integer.MAX_VALUE, bytes / PackedBatch.bytes(settings, 1, 1));
    }

    public ModelSettings settings() {
        return settings;
    }

    /** The live array, which the optimizer changes in place. */
    public float[] weights() {
        return weights;
    }

    /** The matrices of the linear layers. */
    public List<ParameterLayout.WeightMatrix> matrices() {
        return layout.matrices();
    }

    /** The shape of each weight tensor by its name, in the order of {@link #weights}. */
    public Map<String, List<Long>> shapes() {
        Map<String, List<Long>> shapes = new LinkedHashMap<>();
        layout.weights().forEach(weight -> shapes.put(weight.name(), weight.shape()));
        return shapes;
    }

    ParameterLayout layout() {
        return layout;
    }

    /** The SHA-256 of the weights as little-endian floats. */
    public String sha256() {
        return Digests.sha256(bytes(weights));
    }

    /** Weights, or changes to them, as little-endian floats. */
    public static byte[] bytes(float[] values) {
        ByteBuffer buffer = ByteBuffer.allocate(Float.BYTES * values.length).order(ByteOrder.LITTLE_ENDIAN);
        buffer.asFloatBuffer().put(values);
        return buffer.array();
    }

    public Gradient gradient(Engine engine, List<Instance> instances, long seed) {
        return gradient(engine, Targets.withoutCores(instances), seed);
    }

    public Gradient gradient(Engine engine, Targets targets, long seed) {
        return gradient(engine, new PackedBatch(settings, engine, targets), seed);
    }

    /** The mean over the formulas. The parts are summed in a fixed order, so the same threads give the same bits. */
    public Gradient gradient(Engine engine, PackedBatch batch, long seed) {
        return engine.map(batch.parts, passes -> gradient(bind(engine, true), passes, batch.size, seed)).stream()
                .reduce(Model::add)
                .orElseThrow();
    }

    private Gradient gradient(BoundWeights bound, List<PackedBatch.Pass> passes, int batchSize, long seed) {
        double loss = 0;
        List<PassOutput> outputs = new ArrayList<>();
        for (PackedBatch.Pass pass : passes) {
            try (Scope scope = bound.open()) {
                Network.Trained trained = network.train(scope, pass.graph(), pass.targets(), seed);
                float share = pass.graph().size() / (float) batchSize;
                scope.backward(trained.loss(), share);
                loss += share * (double) trained.loss().toArray()[0];
                outputs.add(new PassOutput(
                        pass, trained.labels().toArray(), trained.assignments().toArray()));
            }
        }
        return new Gradient(loss, bound.gradient(), outputs);
    }

    BoundWeights bind(Engine engine, boolean gradients) {
        return engine.bind(
                layout.weights().stream()
                        .map(ParameterLayout.Weight::dimensions)
                        .toList(),
                weights,
                gradients);
    }

    /** Adds into the first one's array. */
    private static Gradient add(Gradient sum, Gradient part) {
        float[] values = sum.values();
        float[] gradients = part.values();
        for (int i = 0; i < values.length; i++) {
            values[i] += gradients[i];
        }
        return new Gradient(
                sum.loss() + part.loss(),
                values,
                Stream.concat(sum.outputs().stream(), part.outputs().stream()).toList());
    }

    /** With the model's own rounds and no restarts. */
    public List<Prediction> predict(Engine engine, List<Formula> formulas) {
        return predict(engine, formulas, Effort.of(settings.rounds()));
    }

    public List<Prediction> predict(Engine engine, List<Formula> formulas, Effort effort) {
        return predict(engine, formulas, effort, () -> false, count -> {});
    }

    /**
     * Predicts on the variables that occur, and answers in each formula's own numbering. Safe from several threads.
     *
     * @param cancelled asked often, from any thread; once it is true, this throws a {@link CancellationException}
     * @param onPredicted told from any thread how many more formulas are done
     * @throws NotANumberException if the model's output is not finite
     */
    public List<Prediction> predict(
            Engine engine, List<Formula> formulas, Effort effort, BooleanSupplier cancelled, IntConsumer onPredicted) {
        return new Inference(this, engine, bind(engine, false), effort, cancelled).predict(formulas, onPredicted);
    }

    /** One forward pass without gradients. */
    List<Prediction> forward(BoundWeights bound, List<Formula> formulas, Network.Rounds rounds, int start) {
        try (Scope scope = bound.open()) {
            return network.predict(scope, new GraphBatch(formulas), rounds, start);
        }
    }

    boolean weighsEffort() {
        return network.weighsEffort();
    }
}
