package dev.satstream.trainer.model;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.nn.Activation;
import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.core.score.Prediction;
import dev.satstream.trainer.model.Layers.Dense;
import dev.satstream.trainer.model.Layers.Mlp;
import dev.satstream.trainer.model.Layers.Norm;
import dev.satstream.trainer.model.Layers.Projection;
import dev.satstream.trainer.tensor.Tensors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One layer applied again and again to literal and clause states, with the LP residual of several trial assignments.
 *
 * <p>It learns to satisfy clauses, not to recover the planted assignment. Its classifier sees only how well that went,
 * so it cannot learn the marks that a generator leaves.
 */
final class RecurrentLpgnn implements Network {
    private static final int TRIALS = 8;
    // Under the logarithm, this keeps a solved formula from pulling without end.
    private static final double LOSS_FLOOR = 0.3;

    /** Literal rows: first the positive literal of each variable, then the negative ones. */
    private record Graph(int variables, NDArray toClauses, NDArray toLiterals, NDArray one) {
        static Graph of(Tensors tensors, GraphBatch batch) {
            int[] literal = new int[batch.edges()];
            Arrays.setAll(literal, e -> batch.edgeVariable[e] + (batch.edgeSign[e] > 0 ? 0 : batch.variables));
            float[] ones = GraphBatch.ones(literal.length);
            int literals = 2 * batch.variables;
            return new Graph(
                    batch.variables,
                    tensors.sparse(batch.edgeClause, literal, ones, batch.clauses, literals),
                    tensors.sparse(literal, batch.edgeClause, ones, literals, batch.clauses),
                    tensors.scalar(1));
        }

        /** For each literal, the row of its negation. */
        NDArray negated(NDArray rows) {
            return rows.reshape(2, variables, -1).flip(0).reshape(2L * variables, -1);
        }

        /** For each variable, its positive literal's row minus its negative one's. */
        NDArray difference(NDArray rows) {
            NDList halves = Tensors.split(rows, 0, variables, variables);
            return halves.get(0).sub(halves.get(1));
        }
    }

    private final int width;
    private final int clauseWidth;
    private final int depth;
    private final Projection query;
    private final Projection message;
    private final Mlp clauseUpdate;
    private final Norm clauseNorm;
    private final Mlp literalUpdate;
    private final Norm literalNorm;
    private final Projection output;
    private final Dense classify;

    RecurrentLpgnn(Layout layout, ModelSettings settings) {
        width = settings.width();
        clauseWidth = width / 2;
        depth = settings.depth();
        query = Projection.of(layout, "query", width, TRIALS, 1);
        message = Projection.of(layout, "message", width, clauseWidth, 0.6);
        clauseUpdate = Mlp.of(layout, "clause", 2 * clauseWidth + TRIALS, clauseWidth, clauseWidth, 1);
        clauseNorm = Norm.of(layout, "clause.norm", clauseWidth);
        literalUpdate = Mlp.of(layout, "literal", 2 * (width + clauseWidth + TRIALS), width, width, 0.3);
        literalNorm = Norm.of(layout, "literal.norm", width);
        output = Projection.of(layout, "output", width, 1, 0.3);
        classify = Dense.of(layout, "classify", SearchRecord.FEATURES, 1, 0);
    }

    @Override
    public Trained train(Pass pass, GraphBatch batch, List<Instance> instances, long seed) {
        Graph graph = Graph.of(pass.tensors, batch);
        SearchRecord search = new SearchRecord(batch);
        NDList state = start(pass.tensors, batch, seed);
        List<NDArray> scored = new ArrayList<>();
        for (int round = 0; round < depth; round++) {
            state = round(pass, graph, state);
            // The first quarter of the rounds is free to explore.
            if (round >= depth / 4) {
                scored.add(logits(pass, graph, state));
                search.observe(scored.get(scored.size() - 1).toFloatArray());
            }
        }
        NDArray verdicts = classify.apply(pass, search.features(pass.tensors));
        NDArray loss = clauseLoss(pass.tensors, batch, graph, Tensors.concat(1, scored.toArray(NDArray[]::new)));
        return new Trained(loss.add(Layers.labelLoss(pass, verdicts, instances)), search.predictions(verdicts));
    }

    @Override
    public List<Prediction> predict(Pass pass, GraphBatch batch, int rounds, long seed) {
        Graph graph = Graph.of(pass.tensors, batch);
        SearchRecord search = new SearchRecord(batch);
        NDList state = start(pass.tensors, batch, seed);
        for (int round = 0; round < rounds && !search.allSolved(); round++) {
            state = Tensors.advance(state, before -> {
                NDList after = round(pass, graph, before);
                search.observe(logits(pass, graph, after).toFloatArray());
                return after;
            });
        }
        return search.predictions(classify.apply(pass, search.features(pass.tensors)));
    }

    /** Noise breaks the symmetry between literals. It is seeded by the formula, so its place in a batch is of no account. */
    private NDList start(Tensors tensors, GraphBatch batch, long seed) {
        float[] noise = new float[2 * batch.variables * width];
        for (int f = 0; f < batch.size(); f++) {
            Rng rng = new Rng(seed, batch.formulas.get(f).fingerprint());
            for (int i = batch.firstVariable[f] * width; i < batch.firstVariable[f + 1] * width; i++) {
                noise[i] = rng.nextNoise();
                noise[noise.length / 2 + i] = rng.nextNoise();
            }
        }
        return new NDList(tensors.matrix(noise, 2 * batch.variables, width), tensors.zeros(batch.clauses, clauseWidth));
    }

    private NDList round(Pass pass, Graph graph, NDList state) {
        NDArray literals = state.get(0); // [2 variables, width]
        NDArray clauses = state.get(1); // [clauses, clauseWidth]
        NDArray opposite = graph.negated(literals);
        NDArray trials = Activation.sigmoid(query.apply(pass, literals.sub(opposite))); // [2 variables, TRIALS]
        NDList sums = Tensors.split(
                graph.toClauses().matMul(Tensors.concat(1, message.apply(pass, literals), trials)),
                1,
                clauseWidth,
                TRIALS);
        // With the slack at its best value, the residual of Ax − s = b is this hinge.
        NDArray residual = Activation.relu(graph.one().sub(sums.get(1))); // [clauses, TRIALS]
        clauses = clauseNorm.apply(
                pass, clauses.add(clauseUpdate.apply(pass, Tensors.concat(1, clauses, sums.get(0), residual))));
        NDArray heard = graph.toLiterals().matMul(Tensors.concat(1, clauses, residual));
        NDArray change = literalUpdate.apply(pass, Tensors.concat(1, literals, opposite, heard, graph.negated(heard)));
        return new NDList(literalNorm.apply(pass, literals.add(change)), clauses);
    }

    private NDArray logits(Pass pass, Graph graph, NDList state) {
        return graph.difference(output.apply(pass, state.get(0)));
    }

    /** From logits [variables, rounds]: the mean of log(floor − log P(every clause holds)). */
    private static NDArray clauseLoss(Tensors tensors, GraphBatch batch, Graph graph, NDArray logits) {
        NDArray surprise = Activation.softPlus(Tensors.concat(0, logits, logits.neg())); // −log P(literal false)
        NDArray violation = graph.toClauses().matMul(surprise).neg().exp(); // [clauses, rounds]
        // A little over 1, so that a clause that is surely false has a finite cost.
        NDArray logHolds = tensors.scalar(1 + 1e-5)
                .sub(violation)
                .div(tensors.scalar(1 + 1e-5))
                .log();
        NDArray perFormula =
                batch.pooling(tensors, batch.firstClause, batch.clauses, false).matMul(logHolds);
        return tensors.scalar(LOSS_FLOOR).sub(perFormula).log().mean();
    }
}
