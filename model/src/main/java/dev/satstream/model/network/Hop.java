package dev.satstream.model.network;

import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.network.Layers.Dense;
import dev.satstream.model.network.Layers.Norm;
import dev.satstream.model.network.Layers.Projection;
import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.HopStack;
import dev.satstream.model.tensor.PairedLayer;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Messages from the literals through their clauses and back, and then an update of the literals' states. A clause tells a literal
 * relu(its own bias + what its other literals have sent). That is a learned form of the LP residual max(0, 1 − Σz) without the receiver,
 * which says how much the clause needs it.
 */
record Hop(Projection message, Dense sum, Projection difference, Dense output, Norm norm) {
    // Below 1, since a clause adds up several messages.
    private static final double MESSAGE_GAIN = 0.4;
    // The hidden layer adds up two products, whose inputs each add up two rows.
    private static final double HIDDEN_GAIN = 0.5;
    private static final double CLAUSE_GAIN = 0.8;

    static List<Hop> several(ParameterLayout layout, String prefix, int count, int width) {
        return IntStream.range(0, count)
                .mapToObj(i -> of(layout, prefix + i, width))
                .toList();
    }

    /** The layer that makes each clause's bias from so many features. */
    static Dense clauseBias(ParameterLayout layout, int features, int width) {
        return Dense.of(layout, "clause", features, width, CLAUSE_GAIN);
    }

    private static Hop of(ParameterLayout layout, String name, int width) {
        return new Hop(
                Projection.of(layout, name + ".message", width, width, MESSAGE_GAIN),
                Dense.of(layout, name + ".sum", 2 * width, width, HIDDEN_GAIN),
                Projection.of(layout, name + ".difference", 2 * width, width, HIDDEN_GAIN),
                Dense.of(layout, name + ".output", width, width, Layers.BRANCH_GAIN),
                Norm.of(layout, name + ".norm", width));
    }

    private HopStack.Weights in(Scope scope) {
        return new HopStack.Weights(
                message.weight().in(scope),
                sum.weight().in(scope),
                sum.bias().in(scope),
                difference.weight().in(scope),
                output.weight().in(scope),
                output.bias().in(scope),
                norm.scale().in(scope),
                norm.shift().in(scope));
    }

    static HopStack stack(List<Hop> hops, LiteralGraph graph) {
        Scope scope = graph.scope;
        Cavity.Edges edges = graph.batch.dampedEdges();
        return scope.fusedHops(hops.stream().map(hop -> hop.in(scope)).toList(), edges)
                .orElseGet(() -> inPlainOperations(hops, scope, scope.cavity(edges)));
    }

    private static HopStack inPlainOperations(List<Hop> hops, Scope scope, Cavity cavity) {
        List<PairedLayer> hidden = hops.stream()
                .map(hop -> scope.pairedLayer(
                        hop.sum.weight().in(scope),
                        hop.difference.weight().in(scope),
                        hop.sum.bias().in(scope)))
                .toList();
        return (literals, clauses, multipliers) -> {
            Cavity.Messages weighted = cavity.weightedBy(multipliers);
            Tensor state = literals;
            for (int i = 0; i < hops.size(); i++) {
                Hop hop = hops.get(i);
                PairedLayer layer = hidden.get(i);
                Tensor before = state;
                state = scope.step(() -> {
                            Tensor messages = weighted.apply(hop.message.apply(before), clauses);
                            return List.of(hop.norm.apply(hop.output.addTo(before, layer.apply(before, messages))));
                        })
                        .get(0);
            }
            return state;
        };
    }
}
