package dev.satstream.model.network;

import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.graph.Membership;
import dev.satstream.model.network.Layers.Dense;
import dev.satstream.model.search.CoreEstimate;
import dev.satstream.model.search.Search;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.List;

/**
 * Predicts an unsatisfiable core from the multipliers that a search has left. It corrects {@link CoreEstimate}, so that a model that
 * has seen no core still has that. No gradient goes from here into the search.
 */
final class CoreHead {
    private static final int HOPS = 2;
    private static final int FEATURES = 4;
    // An excess below this share of the mean counts as none.
    private static final double FLOOR = 0.1;

    private final int width;
    private final Dense clause;
    private final List<Hop> hops;
    private final Dense output;

    CoreHead(ParameterLayout layout, int width) {
        this.width = width;
        clause = Dense.of(layout, "core.clause", FEATURES + LiteralGraph.WIDTH_FEATURES, width, Layers.UNIT_GAIN);
        hops = Hop.several(layout, "core.hops.", HOPS, width);
        output = Dense.of(layout, "core.output", width, 1, Layers.HEAD_GAIN);
    }

    /** [variables, 1]. */
    Tensor logits(Search search) {
        LiteralGraph graph = search.graph;
        Scope scope = graph.scope;
        Tensor literals = Hop.stack(hops, graph)
                .apply(
                        scope.ones(graph.literals(), width),
                        clause.apply(features(search), graph.widthFeatures()),
                        scope.ones(graph.batch.clauses, 1));
        return output.addTo(CoreEstimate.logits(search), graph.sum(literals));
    }

    /** [clauses, FEATURES]. Multipliers count against their formula's mean, which changes little with the length of the search. */
    private static Tensor features(Search search) {
        Membership clauses = search.graph.clauses;
        Tensor relative = clauses.overMean(search.excess());
        // Several violated clauses suggest several cores, and a proof needs only one of them.
        Tensor violated = clauses.spread(search.fewest().atLeast(1).log());
        return search.graph
                .scope
                .concatRows(
                        relative.div(relative.affine(1, FLOOR)),
                        relative.div(relative.affine(1, 1)),
                        relative.sqrt().affine(0.5, 0),
                        violated)
                .transposed();
    }
}
