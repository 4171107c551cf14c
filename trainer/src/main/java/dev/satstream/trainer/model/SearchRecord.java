package dev.satstream.trainer.model;

import ai.djl.ndarray.NDArray;
import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.score.Prediction;
import dev.satstream.trainer.tensor.Tensors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The best that each formula has reached over the rounds. A solved formula's record stops changing. */
final class SearchRecord {
    static final int FEATURES = 2;
    // Adam moves a weight by about the learning rate a step; large inputs let so few weights get there in time.
    private static final float SCALE = 3;

    private final GraphBatch batch;
    private final Assignment[] best;
    private final int[] fewest;
    private final double[] leastExpected;

    SearchRecord(GraphBatch batch) {
        this.batch = batch;
        best = new Assignment[batch.size()];
        fewest = new int[batch.size()];
        leastExpected = new double[batch.size()];
        Arrays.fill(fewest, Integer.MAX_VALUE);
        Arrays.setAll(leastExpected, f -> batch.formulas.get(f).clauses());
    }

    /** Takes one round's logit for each variable. */
    void observe(float[] logits) {
        float[] chanceFalse = new float[2 * logits.length];
        for (int v = 0; v < logits.length; v++) {
            chanceFalse[2 * v + 1] = (float) Layers.probability(logits[v]);
            chanceFalse[2 * v] = 1 - chanceFalse[2 * v + 1];
        }
        for (int f = 0; f < best.length; f++) {
            if (fewest[f] == 0) {
                continue;
            }
            Formula formula = batch.formulas.get(f);
            double expected = 0;
            for (int c = 0; c < formula.clauses(); c++) {
                float violation = 1;
                for (int p = formula.start(c); p < formula.end(c); p++) {
                    violation *= chanceFalse[2 * batch.firstVariable[f] + Formula.slot(formula.literal(p))];
                }
                expected += violation;
            }
            leastExpected[f] = Math.min(leastExpected[f], expected);
            Assignment assignment = batch.assignment(f, logits);
            int violated = formula.violated(assignment);
            if (violated < fewest[f]) {
                fewest[f] = violated;
                best[f] = assignment;
            }
        }
    }

    boolean allSolved() {
        return Arrays.stream(fewest).allMatch(violated -> violated == 0);
    }

    /** [formulas, FEATURES]: whether the formula was solved and, if not, the least expected number of violated clauses. */
    NDArray features(Tensors tensors) {
        float[] features = new float[best.length * FEATURES];
        for (int f = 0; f < best.length; f++) {
            features[FEATURES * f] = fewest[f] == 0 ? SCALE : -SCALE;
            features[FEATURES * f + 1] = fewest[f] == 0 ? 0 : (float) Math.log(0.05 + leastExpected[f]);
        }
        return tensors.matrix(features, best.length, FEATURES);
    }

    List<Prediction> predictions(NDArray logits) {
        float[] verdicts = logits.toFloatArray();
        return IntStream.range(0, best.length)
                .mapToObj(f -> new Prediction(Layers.probability(verdicts[f]), best[f]))
                .toList();
    }
}
