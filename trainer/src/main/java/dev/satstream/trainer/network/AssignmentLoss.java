package dev.satstream.trainer.network;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.satstream.core.Assignment;
import dev.satstream.core.Instance;
import dev.satstream.trainer.engine.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** What a network's assignment is trained against. */
public enum AssignmentLoss {
    /** The paper's: cross-entropy against the planted assignment. A formula that has none is masked. */
    PLANTED {
        @Override
        Tensor of(LiteralGraph graph, List<Instance> instances, Tensor logits, float[] clauseWeights) {
            GraphBatch batch = graph.batch;
            int rounds = logits.columns();
            float[] targets = new float[batch.variables * rounds];
            float[] weights = new float[targets.length];
            float share = 1f / batch.size() / rounds;
            for (int f = 0; f < batch.size(); f++) {
                Assignment planted = instances.get(f).planted();
                for (int v = 0; planted != null && v < planted.variables(); v++) {
                    int row = (batch.firstVariable[f] + v) * rounds;
                    Arrays.fill(targets, row, row + rounds, planted.satisfies(v + 1) ? 1 : 0);
                    Arrays.fill(weights, row, row + rounds, share / planted.variables());
                }
            }
            return Layers.crossEntropy(graph.scope, logits, targets, weights);
        }
    },
    /** log(floor − log P(every clause holds)). Any model of the formula will do, so it needs no witness. */
    CLAUSE {
        @Override
        Tensor of(LiteralGraph graph, List<Instance> instances, Tensor logits, float[] clauseWeights) {
            GraphBatch batch = graph.batch;
            Tensor violation = graph.violation(graph.literalLogits(logits)); // [clauses, rounds]
            Tensor logHolds = violation
                    .affine(-1, SURE)
                    .affine(1 / SURE, 0)
                    .log()
                    .mul(graph.scope.constant(clauseWeights, batch.clauses, logits.columns()));
            Tensor perFormula = batch.pooling(graph.scope, batch.firstClause, batch.clauses, false)
                    .matMul(logHolds);
            return perFormula.affine(-1, FLOOR).log().sum().affine(1.0 / batch.size() / logits.columns(), 0);
        }
    };

    // Bounds the logarithm's gradient as the violation nears zero.
    private static final double FLOOR = 0.3;
    // Slightly above 1, so that the logarithm stays finite for a clause whose violation is 1.
    private static final double SURE = 1 + 1e-5;

    /** The mean over formulas and rounds, from logits [variables, rounds] and weights [clauses, rounds]. */
    abstract Tensor of(LiteralGraph graph, List<Instance> instances, Tensor logits, float[] clauseWeights);

    /** With every clause counting the same. */
    Tensor of(LiteralGraph graph, List<Instance> instances, Tensor logits) {
        return of(graph, instances, logits, GraphBatch.ones(graph.batch.clauses * logits.columns()));
    }

    /** The name on the command line and in files. */
    @JsonValue
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
