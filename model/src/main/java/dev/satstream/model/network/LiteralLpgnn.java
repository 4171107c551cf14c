package dev.satstream.model.network;

import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.layers.Layers;
import dev.satstream.model.layers.Layers.Dense;
import dev.satstream.model.layers.Layers.Projection;
import dev.satstream.model.layers.ParameterLayout;
import dev.satstream.model.network.RecurrentLpgnn.Hop;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.Tensor;
import java.util.List;

/**
 * The LPGNN for a CPU: one pass through a stack of {@link Hop}s. A slack follows from its variables, so it needs no state of its
 * own. That spares the products for every clause, which are most of the paper's network.
 */
final class LiteralLpgnn extends FixedDepthNetwork {
    static final Architecture.Revision REVISION = new Architecture.Revision(
            LiteralLpgnn::new,
            /* width= */ 16,
            /* depth= */ 16,
            AssignmentLoss.CLAUSE,
            new Architecture.Held(/* perNode= */ 14, /* perEdge= */ 3),
            new Architecture.Tuning(/* muon= */ true, /* batchSize= */ 16, /* learningRate= */ 0.0015));

    // Without noise, symmetric variables keep equal states, and no assignment of a clique or a colouring can be told.
    private static final double NOISE = 0.5;
    // One column would fill a vector with padding, so these cost hardly more.
    private static final int ASSIGNMENTS = 8;

    private final int width;
    private final Dense literal;
    private final Dense clause;
    private final List<Hop> hops;
    private final Projection assign;
    private final Readout readout;

    LiteralLpgnn(ParameterLayout layout, ModelSettings settings) {
        super(settings);
        width = settings.width();
        literal = Dense.of(layout, "literal", LiteralGraph.DEGREE_FEATURES, width, Layers.UNIT_GAIN);
        clause = Hop.clauseBias(layout, LiteralGraph.WIDTH_FEATURES, width);
        hops = Hop.several(layout, "hops.", settings.depth(), width);
        assign = Projection.of(layout, "assign", width, ASSIGNMENTS, Layers.BRANCH_GAIN);
        readout = Readout.of(layout, width, 1, true);
    }

    @Override
    Logits forward(Scope scope, LiteralGraph graph) {
        Tensor start = literal.addTo(graph.noise(width, 0).affine(NOISE, 0), graph.degreeFeatures());
        Tensor literals = Hop.stack(hops, graph.scope, graph.batch.dampedEdges())
                .apply(start, clause.apply(graph.widthFeatures()), scope.ones(graph.batch.clauses, 1));
        Tensor assignments = graph.difference(assign.apply(literals));
        SparseMatrix mean = graph.variables.mean();
        Readout.Nodes nodes =
                new Readout.Nodes(rows -> mean.matMul(graph.sum(rows)).affine(0.5, 0), literals);
        return new Logits(readout.apply(graph, List.of(nodes), assignments), assignments);
    }
}
