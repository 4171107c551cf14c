package dev.satstream.trainer.network;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.nn.Activation;
import dev.satstream.core.Rng;
import dev.satstream.trainer.engine.Tensors;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A batch's literal-clause graph. Literal rows hold first each variable's positive literal, then the negative ones. */
final class LiteralGraph {
    final Tensors tensors;
    final GraphBatch batch;
    final NDArray one;
    /** [clauses, literals]: sums over each clause's literals. */
    final NDArray toClauses;
    /** [literals, clauses]: sums over the clauses that each literal is in. */
    final NDArray toLiterals;

    private final Tensors.Pattern occurrences;

    LiteralGraph(Tensors tensors, GraphBatch batch) {
        this.tensors = tensors;
        this.batch = batch;
        int[] literal = new int[batch.edges()];
        Arrays.setAll(literal, e -> batch.edgeVariable[e] + (batch.edgeSign[e] > 0 ? 0 : batch.variables));
        float[] ones = GraphBatch.ones(literal.length);
        one = tensors.scalar(1);
        toClauses = tensors.sparse(batch.edgeClause, literal, ones, batch.clauses, literals());
        occurrences = tensors.pattern(literal, batch.edgeClause, literals(), batch.clauses);
        toLiterals = occurrences.with(ones);
    }

    int literals() {
        return 2 * batch.variables;
    }

    /** As {@link #toLiterals}, with a weight on each clause. */
    NDArray toLiterals(float[] clauseWeights) {
        float[] values = new float[batch.edges()];
        for (int e = 0; e < values.length; e++) {
            values[e] = clauseWeights[batch.edgeClause[e]];
        }
        return occurrences.with(values);
    }

    /** For each literal, the row of its negation. */
    NDArray negated(NDArray rows) {
        return rows.reshape(2, batch.variables, -1).flip(0).reshape(literals(), -1);
    }

    /** The rows of the positive literals, and those of the negative ones. */
    NDList halves(NDArray rows) {
        return Tensors.split(rows, 0, batch.variables, batch.variables);
    }

    /** From each literal's logit of being true: the chance that each clause has no true literal. */
    NDArray violation(NDArray literalLogits) {
        return toClauses.matMul(Activation.softPlus(literalLogits)).neg().exp();
    }

    /** [literals, width], seeded by each formula, so that a formula gets the same noise in any batch. */
    NDArray noise(int width, long seed) {
        float[] noise = new float[literals() * width];
        for (int f = 0; f < batch.size(); f++) {
            Rng rng = new Rng(seed, batch.formulas.get(f).fingerprint());
            for (int i = batch.firstVariable[f] * width; i < batch.firstVariable[f + 1] * width; i++) {
                noise[i] = rng.nextNoise();
                noise[noise.length / 2 + i] = rng.nextNoise();
            }
        }
        return tensors.matrix(noise, literals(), width);
    }

    /** The literal rows and the clause rows of some formulas, in the order of a batch of those alone. */
    NDList select(NDList literalsAndClauses, int[] formulas) {
        int[] variables = rows(batch.firstVariable, formulas);
        int[] literals = IntStream.concat(
                        IntStream.of(variables), IntStream.of(variables).map(v -> v + batch.variables))
                .toArray();
        return new NDList(
                tensors.rows(literalsAndClauses.get(0), literals),
                tensors.rows(literalsAndClauses.get(1), rows(batch.firstClause, formulas)));
    }

    private static int[] rows(int[] first, int[] formulas) {
        int[] rows = IntStream.of(formulas)
                .flatMap(f -> IntStream.range(first[f], first[f + 1]))
                .toArray();
        // An empty batch has one padding node; see GraphBatch.
        return rows.length == 0 ? new int[1] : rows;
    }
}
