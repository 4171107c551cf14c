package dev.satstream.trainer.network;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Digests;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.score.Prediction;
import dev.satstream.trainer.engine.Tensors;
import dev.satstream.trainer.engine.Torch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A network with its weights. They live in one Java array, so no native memory outlasts a call. Not thread-safe. */
public final class Model {
    // The most edges times width in one forward pass.
    private static final long CPU_PASS_FLOATS = 640_000;
    private static final long GPU_PASS_FLOATS = 16_000_000;

    private final ModelSettings settings;
    private final ParameterLayout layout = new ParameterLayout();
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
        BadInputException.require(
                weights.length == model.weights.length, "the weights do not fit the model's settings");
        System.arraycopy(weights, 0, model.weights, 0, weights.length);
        return model;
    }

    /** What a formula costs in memory: its edges, unless it has more nodes of one kind than that. */
    public static int sizeOf(Formula formula) {
        return Math.max(formula.literals(), Math.max(formula.variables(), formula.clauses()));
    }

    public ModelSettings settings() {
        return settings;
    }

    /** The live array, which the optimizer changes in place. */
    public float[] weights() {
        return weights;
    }

    ParameterLayout layout() {
        return layout;
    }

    /** The SHA-256 of the weights as little-endian floats. */
    public String sha256() {
        return Digests.sha256(TensorFile.bytes(weights));
    }

    /** The mean over the formulas. The parts are summed in a fixed order, so the same threads give the same bits. */
    public Gradient gradient(Torch torch, List<Instance> instances, long seed) {
        Prediction[] predictions = new Prediction[instances.size()];
        List<Gradient> parts = torch.map(balance(instances, Math.min(torch.parallelism(), instances.size())), part -> {
            // The formulas of one thread, in passes of about equal size.
            List<Instance> own = part.stream().map(instances::get).toList();
            long edges = own.stream()
                    .mapToLong(instance -> sizeOf(instance.formula()))
                    .sum();
            Gradient sum = new Gradient(0, new float[weights.length], List.of());
            for (List<Integer> pass : balance(own, (int) Math.min(1 + edges / passEdges(torch), own.size()))) {
                Gradient gradient =
                        gradientOfPass(torch, pass.stream().map(own::get).toList(), seed);
                sum = add(sum, gradient, pass.size() / (float) instances.size());
                for (int i = 0; i < pass.size(); i++) {
                    predictions[part.get(pass.get(i))] = gradient.predictions().get(i);
                }
            }
            return sum;
        });
        Gradient total = parts.stream().reduce((sum, part) -> add(sum, part, 1)).orElseThrow();
        return new Gradient(total.loss(), total.values(), List.of(predictions));
    }

    /** Adds into the first one's array. */
    private static Gradient add(Gradient sum, Gradient part, float share) {
        float[] values = sum.values();
        float[] gradients = part.values();
        for (int i = 0; i < values.length; i++) {
            values[i] += share * gradients[i];
        }
        return new Gradient(sum.loss() + share * part.loss(), values, List.of());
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

    private Gradient gradientOfPass(Torch torch, List<Instance> instances, long seed) {
        try (Tensors tensors = torch.open(true)) {
            ForwardPass pass = new ForwardPass(tensors, layout, weights, true);
            Network.Trained trained = network.train(
                    pass,
                    new GraphBatch(instances.stream().map(Instance::formula).toList()),
                    instances,
                    seed);
            return new Gradient(
                    trained.loss().getFloat(), tensors.gradient(trained.loss(), pass.flat), trained.predictions());
        }
    }

    /** With the model's own rounds and no restarts. */
    public List<Prediction> predict(Torch torch, List<Formula> formulas) {
        return predict(torch, formulas, Effort.of(settings.rounds()));
    }

    /** Keeps each formula's best assignment, and stops early on one that is solved. Safe from several threads. */
    public List<Prediction> predict(Torch torch, List<Formula> formulas, Effort effort) {
        // Under a time limit each formula runs alone, so that the time is its own.
        List<List<Formula>> batches = batches(formulas, effort.time() == null ? passEdges(torch) : 0);
        return torch.map(batches, batch -> search(torch, batch, effort)).stream()
                .flatMap(List::stream)
                .toList();
    }

    private static List<List<Formula>> batches(List<Formula> formulas, long max) {
        List<List<Formula>> batches = new ArrayList<>();
        long edges = 0;
        for (Formula formula : formulas) {
            edges += 1 + sizeOf(formula);
            if (batches.isEmpty() || edges > max) {
                batches.add(new ArrayList<>());
                edges = 1L + sizeOf(formula);
            }
            batches.get(batches.size() - 1).add(formula);
        }
        return batches;
    }

    private List<Prediction> search(Torch torch, List<Formula> formulas, Effort effort) {
        long start = System.nanoTime();
        Duration time = effort.time();
        BooleanSupplier inTime = () -> time == null || System.nanoTime() - start < time.toNanos();
        Network.Rounds rounds = round -> round == 0 || (round < effort.rounds() && inTime.getAsBoolean());
        int restarts = settings.architecture().isRecurrent() ? effort.restarts() : 1;
        Prediction[] best = new Prediction[formulas.size()];
        int[] fewest = new int[formulas.size()];
        Arrays.fill(fewest, Integer.MAX_VALUE);
        List<Integer> open = IntStream.range(0, best.length).boxed().toList();
        int restart = 0;
        do {
            try (Tensors tensors = torch.open(false)) {
                GraphBatch batch =
                        new GraphBatch(open.stream().map(formulas::get).toList());
                Iterator<Prediction> predictions = network.predict(
                                new ForwardPass(tensors, layout, weights, false), batch, rounds, restart)
                        .iterator();
                for (int f : open) {
                    Prediction prediction = predictions.next();
                    int violated = formulas.get(f).violated(prediction.assignment());
                    if (violated < fewest[f]) {
                        fewest[f] = violated;
                        best[f] = prediction;
                    }
                }
            }
            open = open.stream().filter(f -> fewest[f] > 0).toList();
        } while (++restart < restarts && !open.isEmpty() && inTime.getAsBoolean());
        return List.of(best);
    }

    /** A pass on a CPU is bounded so that memory stays flat; smaller passes would be dominated by the overhead of native calls. */
    private long passEdges(Torch torch) {
        return (torch.isGpu() ? GPU_PASS_FLOATS : CPU_PASS_FLOATS) / settings.width();
    }
}
