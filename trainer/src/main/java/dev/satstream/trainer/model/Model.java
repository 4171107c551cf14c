package dev.satstream.trainer.model;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Digests;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.score.Prediction;
import dev.satstream.trainer.tensor.Tensors;
import dev.satstream.trainer.tensor.Torch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A network with its weights. They live in one Java array, so no native memory outlasts a call. Not thread-safe. */
public final class Model {
    // One pass takes about this many edges, so that its tensors stay near the processor and memory stays flat.
    private static final int PASS_EDGES = 4000;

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

    Layout layout() {
        return layout;
    }

    /** The SHA-256 of the weights as little-endian floats. */
    public String sha256() {
        return Digests.sha256(TensorFile.bytes(weights));
    }

    /** The mean over the formulas. The parts are summed in a fixed order, so the same threads give the same bits. */
    public Gradient gradient(Torch torch, List<Instance> instances, long seed) {
        long edges = instances.stream()
                .mapToLong(instance -> sizeOf(instance.formula()))
                .sum();
        long passesEach = torch.isGpu() ? 1 : 1 + edges / PASS_EDGES / torch.parallelism();
        List<List<Integer>> parts =
                balance(instances, (int) Math.min(passesEach * torch.parallelism(), instances.size()));
        List<Gradient> gradients = torch.map(
                parts,
                part -> gradientOfPart(torch, part.stream().map(instances::get).toList(), seed));
        double loss = 0;
        float[] values = new float[weights.length];
        Prediction[] predictions = new Prediction[instances.size()];
        for (int p = 0; p < parts.size(); p++) {
            List<Integer> part = parts.get(p);
            float share = part.size() / (float) instances.size();
            float[] slopes = gradients.get(p).values();
            loss += share * gradients.get(p).loss();
            for (int i = 0; i < values.length; i++) {
                values[i] += share * slopes[i];
            }
            for (int i = 0; i < part.size(); i++) {
                predictions[part.get(i)] = gradients.get(p).predictions().get(i);
            }
        }
        return new Gradient(loss, values, List.of(predictions));
    }

    /** Deals the formulas, largest first, each to the part that is smallest so far. */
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

    private Gradient gradientOfPart(Torch torch, List<Instance> instances, long seed) {
        try (Tensors tensors = torch.open(true)) {
            Pass pass = new Pass(tensors, layout, weights, true);
            Network.Trained trained = network.train(
                    pass,
                    new GraphBatch(instances.stream().map(Instance::formula).toList()),
                    instances,
                    seed);
            return new Gradient(
                    trained.loss().getFloat(), tensors.gradient(trained.loss(), pass.flat), trained.predictions());
        }
    }

    public List<Prediction> predict(Torch torch, List<Formula> formulas) {
        return predict(torch, formulas, settings.rounds(), 1);
    }

    /** Runs each formula from up to {@code restarts} starting states, and keeps its best assignment. */
    public List<Prediction> predict(Torch torch, List<Formula> formulas, int rounds, int restarts) {
        BadInputException.require(rounds >= 1 && restarts >= 1, "--rounds and --restarts must be at least 1");
        Prediction[] best = new Prediction[formulas.size()];
        int[] fewest = new int[formulas.size()];
        Arrays.fill(fewest, Integer.MAX_VALUE);
        List<Integer> open = IntStream.range(0, best.length).boxed().toList();
        for (int restart = 0;
                restart < (settings.architecture().isRecurrent() ? restarts : 1) && !open.isEmpty();
                restart++) {
            long seed = restart;
            Iterator<Prediction> predictions =
                    torch.map(batches(open, formulas), batch -> predictBatch(torch, batch, rounds, seed)).stream()
                            .flatMap(List::stream)
                            .iterator();
            for (int f : open) {
                Prediction prediction = predictions.next();
                int violated = formulas.get(f).violated(prediction.assignment());
                if (violated < fewest[f]) {
                    fewest[f] = violated;
                    best[f] = prediction;
                }
            }
            open = open.stream().filter(f -> fewest[f] > 0).toList();
        }
        return List.of(best);
    }

    private static List<List<Formula>> batches(List<Integer> indices, List<Formula> formulas) {
        List<List<Formula>> batches = new ArrayList<>();
        long edges = 0;
        for (int f : indices) {
            edges += sizeOf(formulas.get(f));
            if (batches.isEmpty() || edges > PASS_EDGES) {
                batches.add(new ArrayList<>());
                edges = sizeOf(formulas.get(f));
            }
            batches.get(batches.size() - 1).add(formulas.get(f));
        }
        return batches;
    }

    private List<Prediction> predictBatch(Torch torch, List<Formula> formulas, int rounds, long seed) {
        try (Tensors tensors = torch.open(false)) {
            return network.predict(new Pass(tensors, layout, weights, false), new GraphBatch(formulas), rounds, seed);
        }
    }
}
