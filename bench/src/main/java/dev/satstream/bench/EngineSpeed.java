package dev.satstream.bench;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.Dimacs;
import dev.satstream.core.io.TextFiles;
import dev.satstream.model.file.TensorFile;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.Effort;
import dev.satstream.model.network.Model;
import dev.satstream.model.network.PackedBatch;
import dev.satstream.model.network.Targets;
import dev.satstream.model.optimizer.Adam;
import dev.satstream.model.optimizer.OptimizerSettings;
import dev.satstream.model.tensor.Engine;
import dev.satstream.pipeline.EngineChoice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Times the default model on one batch, as {@code bench/peer.py} does in PyTorch. Arguments: train or predict, ENGINE, DEVICE, FOLDER,
 * the number of its formulas to take, and SECONDS. It leaves its weights and its loss in the folder, so that the peer can show that it
 * is the same network.
 */
public final class EngineSpeed {
    // The mean of a run.
    private static final int BURN_IN = 4;
    private static final int PREDICTION_ROUNDS = 1024;

    private EngineSpeed() {}

    public static void main(String[] arguments) {
        Engine engine = EngineChoice.valueOf(arguments[1].toUpperCase(Locale.ROOT))
                .load(arguments[2], Runtime.getRuntime().availableProcessors());
        Path folder = Path.of(arguments[3]);
        int count = Integer.parseInt(arguments[4]);
        List<Formula> formulas = read(folder, count);
        Model model = new Model(Architecture.LPGNN_RECURRENT.defaults(), 0);
        // With no trust in the estimate the label is just whether a formula was solved, so the peer can do without it.
        model.weights()[model.weights().length - 1] = -10;
        double seconds = Double.parseDouble(arguments[5]);
        boolean training = arguments[0].equals("train");
        Runnable step = step(model, engine, formulas, folder);
        double millis =
                median(training ? step : () -> model.predict(engine, formulas, Effort.of(PREDICTION_ROUNDS)), seconds);
        // A round with gradients counts three times.
        double rounds = training ? BURN_IN + 3 * model.settings().depth() : PREDICTION_ROUNDS;
        System.out.printf(
                Locale.ROOT,
                "%s %s, batch %d: %.3f ms, %.0f GFLOP/s, %s%n",
                arguments[0],
                folder.getFileName(),
                count,
                millis,
                rounds * operationsOfARound(formulas, model.settings().width()) / millis / 1e6,
                engine.describe());
    }

    private static List<Formula> read(Path folder, int count) {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.toString().endsWith(".cnf"))
                    .sorted(Comparator.comparing(Path::getFileName))
                    .limit(count)
                    .map(file -> Dimacs.read(file, warning -> {}))
                    .toList();
        } catch (IOException e) {
            throw TextFiles.unreadable(folder.toString(), e);
        }
    }

    /** The batch is packed beforehand, as the trainer does it. Its upload and the optimizer are timed. This also writes what the peer needs. */
    private static Runnable step(Model model, Engine engine, List<Formula> formulas, Path folder) {
        Targets targets = new Targets(
                formulas.stream()
                        .map(formula -> Instance.uncertified(formula, Label.SAT))
                        .toList(),
                Collections.nCopies(formulas.size(), new BitSet()));
        PackedBatch batch = new PackedBatch(model.settings(), engine, targets);
        long seed = LongStream.iterate(0, one -> one + 1)
                .filter(one -> burnIn(one) == BURN_IN)
                .findFirst()
                .orElseThrow();
        ObjectNode facts = TensorFile.JSON
                .createObjectNode()
                .put("seed", seed)
                .put("loss", model.gradient(engine, batch, seed).loss());
        facts.set("shapes", TensorFile.JSON.valueToTree(model.shapes()));
        facts.set("weights", TensorFile.JSON.valueToTree(model.weights()));
        AtomicFiles.write(folder.resolve("reference-" + formulas.size() + ".json"), facts.toString());
        OptimizerSettings optimizer = OptimizerSettings.defaults(model.settings());
        Adam moments = new Adam(model.weights().length);
        AtomicLong updates = new AtomicLong();
        return () -> optimizer.update(
                engine,
                moments,
                model,
                model.gradient(engine, batch, seed),
                optimizer.learningRate(),
                updates.incrementAndGet());
    }

    /** As a step draws it from its seed. If that changes, the peer's loss no longer agrees. */
    private static int burnIn(long seed) {
        Rng rng = new Rng(seed);
        return rng.nextBoolean() ? 0 : rng.nextInt(17);
    }

    /** In milliseconds, over the second half of the time. */
    private static double median(Runnable work, double seconds) {
        List<Double> millis = new ArrayList<>();
        for (long start = System.nanoTime(), now = start;
                millis.isEmpty() || now - start < 1e9 * seconds;
                now = System.nanoTime()) {
            work.run();
            if (now - start > 1e9 * seconds / 2) {
                millis.add((System.nanoTime() - now) / 1e6);
            }
        }
        Collections.sort(millis);
        return millis.get(millis.size() / 2);
    }

    /** Of its four hops: eight square matrices for each variable, and five operations for each edge and column. */
    private static double operationsOfARound(List<Formula> formulas, int width) {
        return 4
                * formulas.stream()
                        .mapToDouble(formula ->
                                16.0 * width * width * formula.variables() + 5.0 * width * formula.literals())
                        .sum();
    }
}
