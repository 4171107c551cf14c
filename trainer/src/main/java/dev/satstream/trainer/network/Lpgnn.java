package dev.satstream.trainer.network;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.nn.Activation;
import dev.satstream.trainer.engine.Tensors;
import dev.satstream.trainer.network.Layers.Dense;
import dev.satstream.trainer.network.Layers.Mlp;
import dev.satstream.trainer.network.Layers.Norm;
import dev.satstream.trainer.network.Layers.Projection;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The paper's LPGNN: a GIN over variable and slack nodes, with the LP residual fed into every layer. */
final class Lpgnn extends FixedDepthNetwork {
    private static final int FEATURES = 8;

    /** ρ(Âᵀ(Â σ(α(H)) − b)): how each node's value should move to make the system hold. */
    private record Signal(Dense alpha, Projection rho) {
        NDArray apply(Pass pass, NDArray h, LpSystem system) {
            return rho.apply(pass, system.residual(Activation.sigmoid(alpha.apply(pass, h))));
        }
    }

    /**
     * Messages pass their gates at the variables' end, in both directions, since variables are far fewer than slacks.
     * For each sign there is a row that carries a variable out, and one that carries the sum of its slacks in.
     */
    private record Edges(NDArray gather, NDArray spread) {
        static Edges of(Tensors tensors, GraphBatch batch) {
            int n = batch.variables;
            int count = batch.edges() + 2 * n;
            int[] nodes = new int[count];
            int[] gathered = new int[count];
            for (int e = 0; e < batch.edges(); e++) {
                nodes[e] = n + batch.edgeClause[e];
                gathered[e] = (batch.edgeSign[e] > 0 ? n : 3 * n) + batch.edgeVariable[e];
            }
            for (int i = 0; i < 2 * n; i++) {
                nodes[batch.edges() + i] = i % n;
                gathered[batch.edges() + i] = i < n ? i : n + i;
            }
            // A node hears from the row of the other direction.
            int[] heard = IntStream.of(gathered)
                    .map(row -> row / n % 2 == 0 ? row + n : row - n)
                    .toArray();
            float[] ones = GraphBatch.ones(count);
            return new Edges(
                    tensors.sparse(gathered, nodes, ones, 4 * n, n + batch.clauses),
                    tensors.sparse(nodes, heard, ones, n + batch.clauses, 4 * n));
        }

        /** For each node, the sum of its neighbours' gated states. */
        NDArray messages(NDArray h, NDArray gates) {
            long d = h.size(1);
            return spread.matMul(gather.matMul(h).reshape(2, -1, d).mul(gates).reshape(-1, d));
        }
    }

    /** The sign of an edge chooses which of two learned gates its message passes through. */
    private record Layer(Norm norm, @Nullable Signal signal, Layout.Weight gates, Mlp update) {
        static Layer of(Layout layout, String name, int d, boolean residual) {
            // A variable has a dozen neighbours or so; small gates keep their sum near the node's own size.
            return new Layer(
                    Norm.of(layout, name + ".norm", d),
                    residual
                            ? new Signal(
                                    Dense.of(layout, name + ".alpha", d, 1, 1),
                                    Projection.of(layout, name + ".rho", 1, d, 0.3))
                            : null,
                    layout.add(name + ".gates", 0, 0.3, 2, 1, d),
                    Mlp.of(layout, name + ".update", d, d, d, 0.3));
        }

        NDArray apply(Pass pass, NDArray state, LpSystem system, Edges edges) {
            NDArray h = norm.apply(pass, state); // [nodes, d]
            NDArray own = signal == null ? h : h.add(signal.apply(pass, h, system));
            return state.add(update.apply(pass, own.add(edges.messages(h, pass.get(gates)))));
        }
    }

    private final Mlp embed;
    private final List<Layer> layers = new ArrayList<>();
    private final Norm last;
    private final Mlp classify;
    private final Dense assign;

    private Lpgnn(Layout layout, ModelSettings settings, boolean residual) {
        super(settings);
        int d = settings.width();
        embed = Mlp.of(layout, "embed", FEATURES, d, d, 1);
        for (int i = 0; i < settings.depth(); i++) {
            layers.add(Layer.of(layout, "layers." + i, d, residual));
        }
        last = Norm.of(layout, "norm", d);
        classify = Mlp.of(layout, "classify", 2 * d, d, 1, 0.1);
        assign = Dense.of(layout, "assign", d, 1, 0.1);
    }

    static Lpgnn withResidual(Layout layout, ModelSettings settings) {
        return new Lpgnn(layout, settings, true);
    }

    /** The GIN alone, for the paper's ablation. */
    static Lpgnn backbone(Layout layout, ModelSettings settings) {
        return new Lpgnn(layout, settings, false);
    }

    @Override
    Logits forward(Pass pass, LiteralGraph graph) {
        GraphBatch batch = graph.batch;
        LpSystem system = new LpSystem(pass.tensors, batch);
        Edges edges = Edges.of(pass.tensors, batch);
        NDList state = new NDList(embed.apply(pass, features(pass.tensors, batch)));
        for (Layer layer : layers) {
            state = pass.advance(state, before -> new NDList(layer.apply(pass, before.head(), system, edges)));
        }
        NDList nodes = Tensors.split(last.apply(pass, state.head()), 0, batch.variables, batch.clauses);
        NDArray pooled = Tensors.concat(
                1,
                batch.pooling(pass.tensors, batch.firstVariable, batch.variables, true)
                        .matMul(nodes.get(0)),
                batch.pooling(pass.tensors, batch.firstClause, batch.clauses, true)
                        .matMul(nodes.get(1))); // [formulas, 2d]
        return new Logits(classify.apply(pass, pooled), assign.apply(pass, nodes.get(0)));
    }

    /** Four columns for variables and four for slacks: the node's kind, its degree, and its counts by sign. */
    private static NDArray features(Tensors tensors, GraphBatch batch) {
        int nodes = batch.variables + batch.clauses;
        int[] counts = new int[2 * nodes];
        for (int e = 0; e < batch.edges(); e++) {
            int sign = batch.edgeSign[e] > 0 ? 0 : 1;
            counts[2 * batch.edgeVariable[e] + sign]++;
            counts[2 * (batch.variables + batch.edgeClause[e]) + sign]++;
        }
        float[] features = new float[nodes * FEATURES];
        for (int node = 0; node < nodes; node++) {
            int at = node * FEATURES + (node < batch.variables ? 0 : FEATURES / 2);
            features[at] = 1;
            features[at + 1] = (float) Math.log1p(counts[2 * node] + counts[2 * node + 1]);
            features[at + 2] = (float) Math.log1p(counts[2 * node]);
            // For a slack node this also gives b, which is one minus the negative literals.
            features[at + 3] = (float) Math.log1p(counts[2 * node + 1]);
        }
        return tensors.matrix(features, nodes, FEATURES);
    }
}
