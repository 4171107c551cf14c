package dev.satstream.model.network;

import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.layers.Layers;
import dev.satstream.model.layers.Layers.Mlp;
import dev.satstream.model.layers.Layers.Norm;
import dev.satstream.model.layers.Layers.Projection;
import dev.satstream.model.layers.ParameterLayout;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.List;
import java.util.stream.Stream;

/** NLocalSAT (Zhang and others): NeuroSAT's LSTM cells on the literal-clause graph, with a head for the assignment. */
class NLocalSat extends FixedDepthNetwork {
    // Below 1, since a literal sums the messages of all its clauses.
    private static final double CLAUSE_MESSAGE_GAIN = 0.5;

    /** An LSTM cell with normalised gates, without which it barely trains over this many steps. */
    private record Cell(Projection gates, Norm norm) {
        static Cell of(ParameterLayout layout, String name, int in, int d) {
            return new Cell(
                    Projection.of(layout, name + ".gates", in + d, 4 * d, Layers.UNIT_GAIN),
                    Norm.of(layout, name + ".norm", 4 * d));
        }

        /** Returns the new output and the new memory. */
        List<Tensor> apply(List<Tensor> inputs, Tensor output, Tensor memory) {
            int d = output.columns();
            Tensor[] all = Stream.concat(inputs.stream(), Stream.of(output)).toArray(Tensor[]::new);
            List<Tensor> raw = norm.apply(gates.apply(all)).splitColumns(3 * d, d);
            List<Tensor> open = raw.get(0).sigmoid().splitColumns(d, d, d); // input, forget, output
            Tensor kept = open.get(1).mul(memory).add(open.get(0).mul(raw.get(1).tanh()));
            return List.of(open.get(2).mul(kept.tanh()), kept);
        }
    }

    /** What a step adds to the input of the clause cells, and to that of the literal cells. */
    record Feedback(List<Tensor> clauses, List<Tensor> literals) {}

    private final int width;
    private final int steps;
    private final ParameterLayout.Weight start;
    private final Mlp literalMessage;
    private final Mlp clauseMessage;
    private final Cell clauseCell;
    private final Cell literalCell;
    private final Mlp classify;
    private final Mlp assign;

    NLocalSat(ParameterLayout layout, ModelSettings settings) {
        this(layout, settings, 0);
    }

    NLocalSat(ParameterLayout layout, ModelSettings settings, int feedbackWidth) {
        super(settings);
        width = settings.width();
        steps = settings.depth();
        // The head averages a variable's two literals, so it could not tell them apart if they started alike.
        start = layout.add("start", 0, 1, 2, 1, width);
        literalMessage = Mlp.of(layout, "literal.message", width, width, width, Layers.UNIT_GAIN);
        clauseMessage = Mlp.of(layout, "clause.message", width, width, width, CLAUSE_MESSAGE_GAIN);
        clauseCell = Cell.of(layout, "clause", width + feedbackWidth, width);
        literalCell = Cell.of(layout, "literal", 2 * width + feedbackWidth, width);
        classify = Mlp.of(layout, "classify", width, width, 1, Layers.HEAD_GAIN);
        assign = Mlp.of(layout, "assign", width, width, 1, Layers.UNIT_GAIN);
    }

    Feedback feedback(LiteralGraph graph, Tensor literals) {
        return new Feedback(List.of(), List.of());
    }

    @Override
    final Logits forward(Scope scope, LiteralGraph graph) {
        GraphBatch batch = graph.batch;
        List<Tensor> state = List.of(
                graph.repeatingEach(batch.variables).matMul(start.in(scope)),
                scope.zeros(graph.literals(), width),
                scope.zeros(batch.clauses, width),
                scope.zeros(batch.clauses, width));
        for (int i = 0; i < steps; i++) {
            state = Layers.step(scope, state, before -> step(graph, before));
        }
        Tensor variables = graph.sum(state.get(0)).affine(0.5, 0);
        Tensor pooled = graph.variables.mean().matMul(variables);
        return new Logits(classify.apply(pooled), assign.apply(variables));
    }

    /** The state is the literals' output and memory, and then the clauses'. */
    private List<Tensor> step(LiteralGraph graph, List<Tensor> state) {
        Tensor literals = state.get(0);
        Feedback feedback = feedback(graph, literals);
        List<Tensor> toClause = joined(feedback.clauses(), graph.toClauses(literalMessage.apply(literals)));
        List<Tensor> clauses = clauseCell.apply(toClause, state.get(2), state.get(3));
        List<Tensor> toLiteral = joined(
                feedback.literals(), graph.toLiterals(clauseMessage.apply(clauses.get(0))), graph.negated(literals));
        return joined(
                clauses, literalCell.apply(toLiteral, literals, state.get(1)).toArray(Tensor[]::new));
    }

    private static List<Tensor> joined(List<Tensor> last, Tensor... first) {
        return Stream.concat(Stream.of(first), last.stream()).toList();
    }
}
