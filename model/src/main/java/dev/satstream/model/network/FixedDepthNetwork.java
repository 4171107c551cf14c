package dev.satstream.model.network;

import dev.satstream.core.Instance;
import dev.satstream.core.score.Prediction;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.layers.Layers;
import dev.satstream.model.tensor.NotANumberException;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.List;
import java.util.stream.IntStream;

/** A network as the paper trains them: one pass gives a label and an assignment, and both are in the loss. */
abstract class FixedDepthNetwork implements Network {
    // Of several assignments only the best is the answer, so the loss leaves the others free to differ.
    private static final int RANK_POWER = 4;

    /** [formulas, 1], and [variables, assignments]. */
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

        AssignmentLoss.Weighting weighting = new AssignmentLoss.Weighting(
                scope.ones(batch.clauses, logits.variables().columns()), RANK_POWER);
        return new Trained(
                Layers.labelLoss(logits.formulas(), instances)
                        .add(loss.of(graph, instances, logits.variables(), weighting)),
                logits.formulas(),
                logits.variables());
    }

    @Override
    public final List<Prediction> predict(Scope scope, GraphBatch batch, Rounds rounds, int start) {
        Logits logits = forward(scope, new LiteralGraph(scope, batch));
        float[] labels = NotANumberException.check(logits.formulas().toArray());
        float[] variables = NotANumberException.check(logits.variables().toArray());
        return IntStream.range(0, batch.size())
                .mapToObj(f -> Predictions.scored(labels[f], batch.bestAssignment(f, variables), null))
                .toList();
    }
}
