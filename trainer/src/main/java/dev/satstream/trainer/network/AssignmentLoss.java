package dev.satstream.trainer.network;

import ai.djl.ndarray.NDArray;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.satstream.core.Assignment;
import dev.satstream.core.Instance;
import dev.satstream.trainer.engine.Tensors;
import java.util.List;
import java.util.Locale;

/** What a network's assignment is trained against. */
public enum AssignmentLoss {
    /** The paper's: cross-entropy against the planted assignment. A formula that has none is masked. */
    PLANTED {
        @Override
        NDArray of(LiteralGraph graph, List<Instance> instances, NDArray logits, NDArray clauseWeights) {
            GraphBatch batch = graph.batch;
            float[] targets = new float[batch.variables];
            float[] weights = new float[batch.variables];
            float share = 1f / batch.size() / logits.size(1);
            for (int f = 0; f < batch.size(); f++) {
                Assignment planted = instances.get(f).planted();
                for (int v = 0; planted != null && v < planted.variables(); v++) {
                    targets[batch.firstVariable[f] + v] = planted.satisfies(v + 1) ? 1 : 0;
                    weights[batch.firstVariable[f] + v] = share / planted.variables();
                }
            }
            return Layers.crossEntropy(graph.tensors, logits, targets, weights);
        }
    },
    /** log(floor − log P(every clause holds)). Any model of the formula will do, so it needs no witness. */
    CLAUSE {
        @Override
        NDArray of(LiteralGraph graph, List<Instance> instances, NDArray logits, NDArray clauseWeights) {
            Tensors tensors = graph.tensors;
            NDArray violation = graph.violation(Tensors.concat(0, logits, logits.neg())); // [clauses, rounds]
            // Slightly above 1, so that the logarithm stays finite for a clause whose violation is 1.
            NDArray sure = tensors.scalar(1 + 1e-5);
            NDArray logHolds = sure.sub(violation).div(sure).log().mul(clauseWeights);
            NDArray perFormula = graph.batch
                    .pooling(tensors, graph.batch.firstClause, graph.batch.clauses, false)
                    .matMul(logHolds);
            return tensors.scalar(FLOOR).sub(perFormula).log().mean();
        }
    };

    // Bounds the logarithm's gradient as the violation nears zero.
    private static final double FLOOR = 0.3;

    /** The mean over formulas and rounds, from logits [variables, rounds] and weights [clauses, rounds]. */
    abstract NDArray of(LiteralGraph graph, List<Instance> instances, NDArray logits, NDArray clauseWeights);

    /** With every clause counting the same. */
    NDArray of(LiteralGraph graph, List<Instance> instances, NDArray logits) {
        return of(graph, instances, logits, graph.one);
    }

    /** The name on the command line and in files. */
    @JsonValue
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
