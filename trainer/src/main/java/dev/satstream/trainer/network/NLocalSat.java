package dev.satstream.trainer.network;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.nn.Activation;
import dev.satstream.trainer.engine.Tensors;
import dev.satstream.trainer.network.Layers.Mlp;
import dev.satstream.trainer.network.Layers.Norm;
import dev.satstream.trainer.network.Layers.Projection;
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
        NDList apply(ForwardPass pass, NDArray input, NDArray output, NDArray memory) {
            long d = output.size(1);
            NDList raw =
                    Tensors.split(norm.apply(pass, gates.apply(pass, Tensors.concat(1, input, output))), 1, 3 * d, d);
            NDList open = Tensors.split(Activation.sigmoid(raw.get(0)), 1, d, d, d); // input, forget, output
            NDArray kept =
                    open.get(1).mul(memory).add(open.get(0).mul(raw.get(1).tanh()));
            return new NDList(open.get(2).mul(kept.tanh()), kept);
        }
    }

    /** What a step adds to the input of the clause cells, and to that of the literal cells. */
    record Feedback(List<NDArray> clauses, List<NDArray> literals) {}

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

    Feedback feedback(ForwardPass pass, LiteralGraph graph, NDArray literals) {
        return new Feedback(List.of(), List.of());
    }

    @Override
    final Logits forward(ForwardPass pass, LiteralGraph graph) {
        GraphBatch batch = graph.batch;
        NDList state = new NDList(
                pass.get(start).add(pass.tensors.zeros(batch.variables, width)).reshape(-1, width),
                pass.tensors.zeros(graph.literals(), width),
                pass.tensors.zeros(batch.clauses, width),
                pass.tensors.zeros(batch.clauses, width));
        for (int i = 0; i < steps; i++) {
            state = pass.advance(state, before -> step(pass, graph, before));
        }
        NDList halves = graph.halves(state.head());
        NDArray variables = halves.get(0).add(halves.get(1)).mul(pass.tensors.scalar(0.5));
        NDArray pooled = batch.pooling(pass.tensors, batch.firstVariable, batch.variables, true)
                .matMul(variables);
        return new Logits(classify.apply(pass, pooled), assign.apply(pass, variables));
    }

    /** The state is the literals' output and memory, and then the clauses'. */
    private NDList step(ForwardPass pass, LiteralGraph graph, NDList state) {
        NDArray literals = state.head();
        Feedback feedback = feedback(pass, graph, literals);
        NDArray toClause = joined(feedback.clauses(), graph.toClauses.matMul(literalMessage.apply(pass, literals)));
        NDList clauses = clauseCell.apply(pass, toClause, state.get(2), state.get(3));
        NDArray toLiteral = joined(
                feedback.literals(),
                graph.toLiterals.matMul(clauseMessage.apply(pass, clauses.head())),
                graph.negated(literals));
        return literalCell.apply(pass, toLiteral, literals, state.get(1)).addAll(clauses);
    }

    private static NDArray joined(List<NDArray> feedback, NDArray... inputs) {
        return Tensors.concat(
                1, Stream.concat(Stream.of(inputs), feedback.stream()).toArray(NDArray[]::new));
    }
}
