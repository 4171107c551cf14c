package dev.satstream.model.network;

import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.network.Layers.Dense;
import dev.satstream.model.search.CoreEstimate;
import dev.satstream.model.search.SearchState;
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
    Tensor logits(List<SearchState> searches, LiteralGraph graph) {
        Scope scope = graph.scope;
        Tensor literals = Hop.stack(hops, scope, graph.cavity())
                .apply(
                        scope.ones(graph.literals(), width),
                        clause.apply(features(searches, graph), graph.widthFeatures()),
                        scope.ones(graph.batch.clauses, 1));
        return output.addTo(CoreEstimate.logits(searches, graph), graph.sum(literals));
    }

    /** Multipliers count against their formula's mean, which changes little with the length of the search. */
    private static Tensor features(List<SearchState> searches, LiteralGraph graph) {
        float[] features = new float[graph.batch.clauses * FEATURES];
        int at = 0;
        for (SearchState search : searches) {
            double mean = Math.max(Double.MIN_NORMAL, search.totalExcess() / Math.max(1, search.formula.clauses()));
            // Several violated clauses suggest several cores, and a proof needs only one of them.
            float violated = (float) StrictMath.log(Math.max(1, search.fewest()));
            for (int c = 0; c < search.formula.clauses(); c++) {
                double relative = search.excess(c) / mean;
                features[at++] = (float) (relative / (FLOOR + relative));
                features[at++] = (float) (relative / (1 + relative));
                features[at++] = (float) (Math.sqrt(relative) / 2);
                features[at++] = violated;
            }
        }
        return graph.scope.constant(features, graph.batch.clauses, FEATURES);
    }
}
