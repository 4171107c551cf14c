package dev.satstream.model.network;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.satstream.core.Assignment;
import dev.satstream.core.Instance;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.layers.Layers;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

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
            Tensor losses = graph.clauses.sum(logHolds).affine(-1, FLOOR).log(); // [formulas, rounds]
            return losses.mul(weighting.roundShares(losses)).sum().affine(1.0 / batch.size(), 0);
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
        Tensor roundShares(Tensor losses) {
            Scope scope = losses.scope();
            int rounds = losses.columns();
            // Pair p of all pairs of rounds is of round p / rounds, and of the other one p % rounds.
            int[] own = IntStream.range(0, rounds * rounds)
                    .map(pair -> pair / rounds)
                    .toArray();
            int[] other = IntStream.range(0, rounds * rounds)
                    .map(pair -> pair % rounds)
                    .toArray();
            SparseMatrix ownOfPair = scope.sparse(SparsePattern.picking(own, rounds));
            SparseMatrix otherOfPair = scope.sparse(SparsePattern.picking(other, rounds));
            Tensor byRound = losses.detached().transposed(); // [rounds, formulas]
            Tensor otherIsWorse =
                    otherOfPair.matMul(byRound).sub(ownOfPair.matMul(byRound)).isPositive();
            Tensor ranks = ownOfPair.transposed().matMul(otherIsWorse).affine(1, 1);
            Tensor powers = scope.ones(rounds, losses.rows());
            for (int factor = 0; factor < rankPower; factor++) {
                powers = powers.mul(ranks);
            }
            return powers.div(ownOfPair.transposed().matMul(otherOfPair.matMul(powers)))
                    .transposed();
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
