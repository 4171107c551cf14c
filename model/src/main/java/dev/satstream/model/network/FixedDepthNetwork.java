package dev.satstream.model.network;

import dev.satstream.core.Instance;
import dev.satstream.core.score.Prediction;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.tensor.NotANumberException;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.List;
import java.util.stream.IntStream;

/** A network as the paper trains them: one pass gives a label and an assignment, and both are in the loss. */
abstract class FixedDepthNetwork implements Network {
    /** [formulas, 1] and [variables, 1]. */
    record Logits(Tensor formulas, Tensor variables) {}

    private final AssignmentLoss loss;

    FixedDepthNetwork(ModelSettings settings) {
        loss = settings.loss();
    }

    abstract Logits forward(Scope scope, LiteralGraph graph);

    @Override
    public final Trained train(Scope scope, GraphBatch batch, Targets targets, long seed) {
        List<Instance> instances = targets.instances();
        LiteralGraph graph = new LiteralGraph(scope, batch);
        Logits logits = forward(scope, graph);
        float[] labels = logits.formulas().toArray();
        float[] variables = logits.variables().toArray();
        return new Trained(
                Layers.labelLoss(logits.formulas(), instances).add(loss.of(graph, instances, logits.variables())),
                IntStream.range(0, batch.size())
                        .mapToObj(f -> Predictions.brief(labels[f], batch.ofVariables(f, variables)))
                        .toList());
    }

    @Override
    public final List<Prediction> predict(Scope scope, GraphBatch batch, Rounds rounds, int start) {
        Logits logits = forward(scope, new LiteralGraph(scope, batch));
        float[] labels = NotANumberException.check(logits.formulas().toArray());
        float[] variables = NotANumberException.check(logits.variables().toArray());
        return IntStream.range(0, batch.size())
                .mapToObj(f -> Predictions.scored(labels[f], batch.ofVariables(f, variables), null))
                .toList();
    }
}
