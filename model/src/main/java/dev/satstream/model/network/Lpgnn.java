package dev.satstream.model.network;

import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.graph.LpSystem;
import dev.satstream.model.layers.Layers;
import dev.satstream.model.layers.Layers.Dense;
import dev.satstream.model.layers.Layers.Mlp;
import dev.satstream.model.layers.Layers.Norm;
import dev.satstream.model.layers.Layers.Projection;
import dev.satstream.model.layers.ParameterLayout;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The paper's LPGNN: a GIN over variable and slack nodes, with the LP residual fed into every layer. Its second revision takes the residual
 * of several trial values, damps the messages to a variable, embeds the features linearly, and has a wider {@link Readout}.
 */
final class Lpgnn extends FixedDepthNetwork {
    private static final int FEATURES = 8;
    // A variable has about a dozen neighbours, so gates of this size keep their sum near the size of its own state.
    private static final double GATE_SPREAD = 0.3;
    private static final double DAMPED_GATE_SPREAD = 0.6;
    // One trial would fill a vector with padding, so these cost hardly more.
    private static final int TRIALS = 8;
    private static final float[] SMALL_LOGS = new float[256];

    static {
        for (int count = 0; count < SMALL_LOGS.length; count++) {
            SMALL_LOGS[count] = (float) Math.log1p(count);
        }
    }

    /** ρ(Âᵀ(Â σ(α(H)) − b)): how each node's value should move to make the system hold. */
    private record ResidualSignal(Dense alpha, Projection rho) {
        Tensor addTo(Tensor h, LpSystem system) {
            return rho.addTo(h, system.residual(alpha.apply(h).sigmoid()));
        }
    }

    /**
     * Message passing as two sparse products around one gate. The gate is applied to four blocks of n rows, since
     * variables are far fewer than edges. The blocks are, in order: positive out, positive in, negative out, negative
     * in. An "out" row holds a variable's state, which its clauses' slack nodes read. An "in" row holds the sum of
     * those slack nodes' states, which the variable reads.
     */
    private record Edges(SparseMatrix repeat, SparseMatrix gather, SparseMatrix spread) {
        /** If damped, a sum of d slack states is divided by √d, so that it cannot drown a variable's own. */
        static Edges of(LiteralGraph graph, boolean damped) {
            Scope scope = graph.scope;
            GraphBatch batch = graph.batch;
            int n = batch.variables;
            int count = batch.edges() + 2 * n;
            int[] nodes = new int[count];
            int[] writtenRow = new int[count];
            for (int e = 0; e < batch.edges(); e++) {
                nodes[e] = n + batch.clauseOf(e);
                writtenRow[e] = (batch.isPositive(e) ? n : 3 * n) + batch.variableOf(e);
            }
            for (int i = 0; i < 2 * n; i++) {
                nodes[batch.edges() + i] = i % n;
                writtenRow[batch.edges() + i] = i < n ? i : n + i;
            }
            // A variable is written to an "out" row and reads the "in" row of the same sign. A slack does the reverse.
            int[] readRow = new int[count];
            int[] degree = new int[4 * n];
            for (int e = 0; e < count; e++) {
                readRow[e] = writtenRow[e] + (e < batch.edges() ? -n : n);
                degree[writtenRow[e]]++;
            }
            float[] weights = new float[count];
            for (int e = 0; e < count; e++) {
                weights[e] = damped ? 1 / (float) Math.sqrt(degree[writtenRow[e]]) : 1;
            }

            return new Edges(
                    graph.repeatingEach(2 * n),
                    scope.sparse(new SparsePattern(writtenRow, nodes, 4 * n, n + batch.clauses), weights),
                    scope.sparse(new SparsePattern(nodes, readRow, n + batch.clauses, 4 * n)));
        }

        /** For each node, the sum of its neighbours' gated states. */
        Tensor addMessages(Tensor start, Tensor h, Tensor gates) {
            return spread.addProduct(start, gather.matMul(h).mul(repeat.matMul(gates)));
        }
    }

    /** The sign of an edge chooses which of two learned gates its message passes through. */
    private record Layer(Norm norm, @Nullable ResidualSignal signal, ParameterLayout.Weight gates, Mlp update) {
        static Layer of(ParameterLayout layout, String name, int d, int trials, double gateSpread) {
            return new Layer(
                    Norm.of(layout, name + ".norm", d),
                    trials > 0
                            ? new ResidualSignal(
                                    Dense.of(layout, name + ".alpha", d, trials, Layers.UNIT_GAIN),
                                    Projection.of(layout, name + ".rho", trials, d, Layers.BRANCH_GAIN))
                            : null,
                    layout.add(name + ".gates", 0, gateSpread, 2, 1, d),
                    Mlp.of(layout, name + ".update", d, d, d, Layers.BRANCH_GAIN));
        }

        Tensor apply(Tensor state, LpSystem system, Edges edges) {
            Tensor h = norm.apply(state); // [nodes, d]
            Tensor own = signal == null ? h : signal.addTo(h, system);
            return update.addTo(state, edges.addMessages(own, h, gates.in(h.scope())));
        }
    }

    private final boolean revised;
    private final int trials;
    private final UnaryOperator<Tensor> embed;
    private final List<Layer> layers = new ArrayList<>();
    private final Norm last;
    private final Readout readout;
    private final Dense assign;

    private Lpgnn(ParameterLayout layout, ModelSettings settings, boolean residual) {
        super(settings);
        int d = settings.width();
        revised = settings.revision() > 1;
        trials = revised ? TRIALS : 1;
        embed = revised
                ? Dense.of(layout, "embed", FEATURES, d, Layers.UNIT_GAIN)::apply
                : Mlp.of(layout, "embed", FEATURES, d, d, Layers.UNIT_GAIN)::apply;
        for (int i = 0; i < settings.depth(); i++) {
            layers.add(Layer.of(
                    layout, "layers." + i, d, residual ? trials : 0, revised ? DAMPED_GATE_SPREAD : GATE_SPREAD));
        }
        last = Norm.of(layout, "norm", d);
        readout = Readout.of(layout, d, 2, revised);
        assign = Dense.of(layout, "assign", d, 1, Layers.HEAD_GAIN);
    }

    static Lpgnn withResidual(ParameterLayout layout, ModelSettings settings) {
        return new Lpgnn(layout, settings, true);
    }

    /** The GIN alone, for the paper's ablation. */
    static Lpgnn backbone(ParameterLayout layout, ModelSettings settings) {
        return new Lpgnn(layout, settings, false);
    }

    @Override
    Logits forward(Scope scope, LiteralGraph graph) {
        GraphBatch batch = graph.batch;
        LpSystem system = new LpSystem(scope, batch, trials);
        Edges edges = Edges.of(graph, revised);
        List<Tensor> state = List.of(embed.apply(features(scope, batch)));
        for (Layer layer : layers) {
            state = Layers.step(scope, state, before -> List.of(layer.apply(before.get(0), system, edges)));
        }
        List<Tensor> nodes = last.apply(state.get(0)).splitRows(batch.variables, batch.clauses);
        Tensor assignment = assign.apply(nodes.get(0));
        List<Readout.Nodes> kinds = List.of(
                new Readout.Nodes(graph.variables.mean()::matMul, nodes.get(0)),
                new Readout.Nodes(graph.clauses.mean()::matMul, nodes.get(1)));
        return new Logits(readout.apply(graph, kinds, assignment), assignment);
    }

    /** Four columns for variables and four for slacks: the node's kind, its degree, and its counts by sign. */
    private static Tensor features(Scope scope, GraphBatch batch) {
        int nodes = batch.variables + batch.clauses;
        int[] counts = new int[2 * nodes];
        for (int e = 0; e < batch.edges(); e++) {
            int sign = batch.isPositive(e) ? 0 : 1;
            counts[2 * batch.variableOf(e) + sign]++;
            counts[2 * (batch.variables + batch.clauseOf(e)) + sign]++;
        }
        float[] features = new float[nodes * FEATURES];
        for (int node = 0; node < nodes; node++) {
            int at = node * FEATURES + (node < batch.variables ? 0 : FEATURES / 2);
            features[at] = 1;
            features[at + 1] = log1p(counts[2 * node] + counts[2 * node + 1]);
            features[at + 2] = log1p(counts[2 * node]);
            // For a slack node this also gives b, which is one minus the negative literals.
            features[at + 3] = log1p(counts[2 * node + 1]);
        }
        return scope.constant(features, nodes, FEATURES);
    }

    private static float log1p(int count) {
        return count < SMALL_LOGS.length ? SMALL_LOGS[count] : (float) Math.log1p(count);
    }
}
