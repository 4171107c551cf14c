package dev.satstream.bench;

import static java.util.Objects.requireNonNull;

import ai.djl.ndarray.NDArray;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.score.Prediction;
import dev.satstream.experiments.GeneratorSpeed;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.trainer.engine.Tensors;
import dev.satstream.trainer.engine.Torch;
import dev.satstream.trainer.network.Architecture;
import dev.satstream.trainer.network.Model;
import dev.satstream.trainer.network.ModelFile;
import dev.satstream.trainer.network.RecurrentLpgnn;
import dev.satstream.trainer.optimizer.Adam;
import dev.satstream.trainer.optimizer.OptimizerSettings;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Training beside the same networks in eager PyTorch: the same weights, batches and threads, taking turns. */
final class TorchReport {
    private static final int STEPS = 12;
    private static final int TURNS = 3;

    private static final ObjectMapper JSON = new ObjectMapper();

    private TorchReport() {}

    static void run(Path scratch) throws IOException, InterruptedException {
        FormulaStream stream = FormulaStream.of(
                GeneratorSpeed.threeSat(IntStream.rangeClosed(10, 40).toArray()), GeneratorSettings.DEFAULT, 0);
        List<List<Instance>> batches = IntStream.range(0, STEPS)
                .mapToObj(step -> LongStream.range(16L * step, 16L * (step + 1))
                        .mapToObj(stream::get)
                        .toList())
                .toList();
        System.out.println(
                "| model | threads | ours, formulas/s | PyTorch | ratio | of the dense rate | largest difference: output, gradient |\n|---|---|---|---|---|---|---|");
        for (Architecture architecture : List.of(Architecture.LPGNN_RECURRENT, Architecture.LPGNN)) {
            for (int threads = 1; threads <= 2; threads++) {
                compare(architecture, threads, batches, scratch);
            }
        }
    }

    private static void compare(Architecture architecture, int threads, List<List<Instance>> batches, Path scratch)
            throws IOException, InterruptedException {
        Torch torch = new Torch("cpu", threads);
        Model model = new Model(architecture.defaults(), 0);
        // Also the warm-up. Weights that have been trained a little are nowhere zero.
        for (int pass = 0; pass < (architecture.isRecurrent() ? 4 : 1); pass++) {
            train(torch, model, batches);
        }
        new ModelFile(model, JSON.createObjectNode()).write(scratch.resolve("model"));
        JSON.writeValue(scratch.resolve("job").toFile(), job(torch, model, batches));
        Process python = new ProcessBuilder(
                        "/usr/bin/python3",
                        "-B",
                        System.getProperty("bench.folder") + "/torch/compare.py",
                        scratch.toString(),
                        Integer.toString(threads))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try (BufferedReader replies = python.inputReader();
                BufferedWriter turns = python.outputWriter()) {
            JsonNode parity = JSON.readTree(requireNonNull(replies.readLine(), "this measurement needs python3-torch"));
            double[] ours = new double[TURNS];
            double[] theirs = new double[TURNS];
            for (int turn = 0; turn < TURNS; turn++) {
                ours[turn] = Bench.seconds(() -> train(torch, model, batches));
                turns.append('\n').flush();
                theirs[turn] = Double.parseDouble(requireNonNull(replies.readLine()));
            }
            double seconds = Bench.median(Arrays.stream(ours));
            double other = Bench.median(Arrays.stream(theirs));
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %d | %.1f | %.1f | %.2f | %.0f%% | %.0e, %.0e |%n",
                    architecture,
                    threads,
                    16 * STEPS / seconds,
                    16 * STEPS / other,
                    other / seconds,
                    100 * parity.path("flops").asDouble() / seconds / denseRate(torch),
                    parity.path("output").asDouble(),
                    parity.path("gradient").asDouble());
        }
        python.waitFor();
    }

    private static void train(Torch torch, Model model, List<List<Instance>> batches) {
        Adam adam = new Adam(model.weights().length);
        for (int step = 0; step < batches.size(); step++) {
            adam.update(
                    model.weights(),
                    model.gradient(torch, batches.get(step), step),
                    3e-4,
                    OptimizerSettings.WEIGHT_DECAY,
                    step + 1);
        }
    }

    /** The batches with the random choices of their steps, and our results on the first. */
    private static Map<String, Object> job(Torch torch, Model model, List<List<Instance>> batches) {
        List<Object> steps = new ArrayList<>();
        for (int step = 0; step < batches.size(); step++) {

            steps.add(Map.of(
                    "burn_in",
                    RecurrentLpgnn.burnInRounds(step),
                    "formulas",
                    batches.get(step).stream()
                            .map(instance -> formula(instance, model.settings().width()))
                            .toList()));
        }
        Model.Gradient first = model.gradient(torch, batches.get(0), 0);
        return Map.of(
                "steps",
                steps,
                "loss",
                first.loss(),
                "gradient",
                first.values(),
                "probabilities",
                first.predictions().stream().map(Prediction::satProbability).toList());
    }

    private static Map<String, Object> formula(Instance instance, int width) {
        Formula formula = instance.formula();
        Rng rng = new Rng(0, formula.fingerprint());
        return Map.of(
                "variables", formula.variables(),
                "clauses",
                        IntStream.range(0, formula.clauses())
                                .mapToObj(formula::clause)
                                .toList(),
                "sat", instance.label() == Label.SAT,
                "planted",
                        instance.planted() == null
                                ? new int[0]
                                : instance.planted().literals(),
                "noise",
                        Stream.generate(rng::nextNoise)
                                .limit(2L * formula.variables() * width)
                                .toList());
    }

    /** Floating-point operations a second in nothing but products of a pass's size, on all threads. */
    private static double denseRate(Torch torch) {
        int repeats = 200;
        Runnable products = () -> torch.map(Collections.nCopies(torch.parallelism(), 0), thread -> {
            try (Tensors tensors = torch.open(false)) {
                NDArray rows = tensors.zeros(1024, 128);
                NDArray weights = tensors.zeros(128, 128);
                IntStream.range(0, repeats).forEach(i -> rows.matMul(weights).close());
            }
            return thread;
        });
        return 2.0
                * 1024
                * 128
                * 128
                * repeats
                * torch.parallelism()
                / Bench.median(IntStream.range(0, 3).mapToDouble(i -> Bench.seconds(products)));
    }
}
