package dev.satstream.model.network;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Digests;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.score.Prediction;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.Scope;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A network with its weights. They live in one Java array, so no native memory outlasts a call. Not thread-safe. */
public final class Model {

    private final ModelSettings settings;
    private final ParameterLayout layout = new ParameterLayout();
    private final Network network;
    private final float[] weights;

    /** A batch's loss, its gradient in the order of {@link Model#weights}, and what the model predicted for it. */
    @SuppressWarnings("ArrayRecordComponent") // A hot path, and never compared.
    public record Gradient(double loss, float[] values, List<Prediction> predictions) {}

    /** Where a matrix lies in {@link Model#weights}, row by row. */
    public record WeightMatrix(int offset, int rows, int columns) {}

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

    public ModelSettings settings() {
        return settings;
    }

    /** The live array, which the optimizer changes in place. */
    public float[] weights() {
        return weights;
    }

    /** The matrices of the linear layers. */
    public List<WeightMatrix> matrices() {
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

    /** The mean over the formulas. The parts are summed in a fixed order, so the same threads give the same bits. */
    public Gradient gradient(Engine engine, Targets targets, long seed) {
        List<Instance> instances = targets.instances();
        Prediction[] predictions = new Prediction[instances.size()];
        List<Gradient> parts =
                engine.map(balance(instances, Math.min(engine.parallelism(), instances.size())), part -> {
                    // The formulas of one thread, in passes of about equal size.
                    Targets own = targets.at(part);
                    BoundWeights bound = bind(engine, true);
                    double loss = 0;
                    for (List<Integer> pass : balance(own.instances(), passes(engine, own.instances()))) {
                        try (Scope scope = bound.open()) {
                            Targets batch = own.at(pass);
                            Network.Trained trained =
                                    network.train(scope, new GraphBatch(batch.formulas()), batch, seed);
                            float share = pass.size() / (float) instances.size();
                            loss += share * (double) trained.loss().toArray()[0];
                            scope.backward(trained.loss(), share);
                            for (int i = 0; i < pass.size(); i++) {
                                predictions[part.get(pass.get(i))] =
                                        trained.predictions().get(i);
                            }
                        }
                    }
                    return new Gradient(loss, bound.gradient(), List.of());
                });
        Gradient total = parts.stream().reduce(Model::add).orElseThrow();
        return new Gradient(total.loss(), total.values(), List.of(predictions));
    }

    private int passes(Engine engine, List<Instance> instances) {
        long edges = 0;
        long nodes = 0;
        for (Instance instance : instances) {
            edges += sizeOf(instance.formula());
            nodes += 2L * instance.formula().variables() + instance.formula().clauses();
        }
        long bytes = nodes
                * Float.BYTES
                * settings.architecture().heldStates(settings.revision())
                * settings.width()
                * settings.depth();
        return (int) Math.min(
                1 + Math.max(edges / engine.passEdges(settings.width()), bytes / engine.passBytes()), instances.size());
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
        return new Gradient(sum.loss() + part.loss(), values, List.of());
    }

    /** Balances the parts greedily: each formula, largest first, goes to the part that is smallest so far. */
    private static List<List<Integer>> balance(List<Instance> instances, int count) {
        List<List<Integer>> parts =
                Stream.<List<Integer>>generate(ArrayList::new).limit(count).toList();
        long[] sizes = new long[count];
        for (int f : IntStream.range(0, instances.size())
                .boxed()
                .sorted(Comparator.comparingInt(i -> -sizeOf(instances.get(i).formula())))
                .toList()) {
            int smallest = 0;
            for (int p = 1; p < count; p++) {
                smallest = sizes[p] < sizes[smallest] ? p : smallest;
            }
            parts.get(smallest).add(f);
            sizes[smallest] += 1 + sizeOf(instances.get(f).formula());
        }
        return parts;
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
