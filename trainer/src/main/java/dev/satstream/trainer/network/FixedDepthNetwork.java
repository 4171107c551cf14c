package dev.satstream.trainer.network;

import ai.djl.ndarray.NDArray;
import dev.satstream.core.Instance;
import dev.satstream.core.score.Prediction;
import java.util.List;
import java.util.stream.IntStream;

/** A network as the paper trains them: one pass gives a label and an assignment, and both are in the loss. */
abstract class FixedDepthNetwork implements Network {
    /** [formulas, 1] and [variables, 1]. */
    record Logits(NDArray formulas, NDArray variables) {}

    private final AssignmentLoss loss;

    FixedDepthNetwork(ModelSettings settings) {
        loss = settings.loss();
    }

    abstract Logits forward(ForwardPass pass, LiteralGraph graph);

    @Override
    public final Trained train(ForwardPass pass, GraphBatch batch, List<Instance> instances, long seed) {
        LiteralGraph graph = new LiteralGraph(pass.tensors, batch);
        Logits logits = forward(pass, graph);
        return new Trained(
                Layers.labelLoss(pass, logits.formulas(), instances).add(loss.of(graph, instances, logits.variables())),
                predictions(
                        batch,
                        logits.formulas().toFloatArray(),
                        logits.variables().toFloatArray()));
    }

    @Override
    public final List<Prediction> predict(ForwardPass pass, GraphBatch batch, Rounds rounds, long seed) {
        Logits logits = forward(pass, new LiteralGraph(pass.tensors, batch));
        return predictions(
                batch,
                NotANumberException.check(logits.formulas().toFloatArray()),
                NotANumberException.check(logits.variables().toFloatArray()));
    }

    private static List<Prediction> predictions(GraphBatch batch, float[] formulas, float[] variables) {
        return IntStream.range(0, batch.size())
                .mapToObj(f -> new Prediction(Layers.probability(formulas[f]), batch.assignment(f, variables)))
                .toList();
    }
}
