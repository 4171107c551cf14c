package dev.satstream.model.network;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.satstream.core.Assignment;
import dev.satstream.core.Instance;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** What a network's assignment is trained against. */
public enum AssignmentLoss {
    /** The paper's: cross-entropy against the planted assignment. A formula that has none is masked. */
    PLANTED {
        @Override
        Tensor of(LiteralGraph graph, List<Instance> instances, Tensor logits, Weighting weighting) {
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
            return Layers.crossEntropy(logits, targets, weights);
        }
    },
    /** log(floor − log P(every clause holds)). Any model of the formula will do, so it needs no witness. */
    CLAUSE {
        @Override
        Tensor of(LiteralGraph graph, List<Instance> instances, Tensor logits, Weighting weighting) {
            GraphBatch batch = graph.batch;
            Tensor violation = graph.violation(graph.literalLogits(logits)); // [clauses, rounds]
            Tensor logHolds =
                    violation.affine(-1, SURE).affine(1 / SURE, 0).log().mul(weighting.clauses());
            Tensor perFormula = batch.pooling(graph.scope, batch.firstClause, batch.clauses, false)
                    .matMul(logHolds);
            Tensor losses = perFormula.affine(-1, FLOOR).log(); // [formulas, rounds]
            float[] shares = weighting.roundShares(losses.toArray(), logits.columns());
            return losses.mul(graph.scope.constant(shares, batch.size(), logits.columns()))
                    .sum()
                    .affine(1.0 / batch.size(), 0);
        }
    };

    // Bounds the logarithm's gradient as the violation nears zero.
    private static final double FLOOR = 0.3;
    // Slightly above 1, so that the logarithm stays finite for a clause whose violation is 1.
    private static final double SURE = 1 + 1e-5;

    /**
     * How much each clause and each round counts in the clause loss.
     *
     * @param clauses [clauses, rounds]
     * @param rankPower a formula's rounds are ranked from the worst to the best, and count as their rank to this power, as in
     * QuerySAT (Ozolins and others, 2021). One good round solves a formula, so the others are left free to explore.
     */
    record Weighting(Tensor clauses, int rankPower) {
        /** For losses of [formulas, rounds]. Each formula's shares add up to 1. */
        float[] roundShares(float[] losses, int rounds) {
            float[] shares = new float[losses.length];
            for (int first = 0; first < losses.length; first += rounds) {
                float total = 0;
                for (int round = first; round < first + rounds; round++) {
                    int rank = 1;
                    for (int other = first; other < first + rounds; other++) {
                        rank += losses[other] > losses[round] ? 1 : 0;
                    }
                    shares[round] = (float) StrictMath.pow(rank, rankPower);
                    total += shares[round];
                }
                for (int round = first; round < first + rounds; round++) {
                    shares[round] /= total;
                }
            }
            return shares;
        }
    }

    /** The mean over formulas and rounds, from logits [variables, rounds]. */
    abstract Tensor of(LiteralGraph graph, List<Instance> instances, Tensor logits, Weighting weighting);

    /** The name on the command line and in files. */
    @JsonValue
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
