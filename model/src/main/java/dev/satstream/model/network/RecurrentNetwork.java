package dev.satstream.model.network;

import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.search.Search;
import dev.satstream.model.tensor.Tensor;
import java.util.List;
import java.util.stream.Stream;

/** A network that takes the primal steps of a Lagrangian search. {@link UnrolledSearch} runs its rounds. */
interface RecurrentNetwork {
    /** What goes from one round to the next: tensors with a row for each literal, and others with one for each clause. */
    record State(List<Tensor> literals, List<Tensor> clauses) {
        List<Tensor> all() {
            return Stream.concat(literals.stream(), clauses.stream()).toList();
        }
    }

    /** A round on one graph. */
    interface Round {
        State apply(State state, Search search);
    }

    State start(LiteralGraph graph, long seed);

    /** Prepares what all rounds share. */
    Round roundOn(LiteralGraph graph);

    /** [variables, 1]: the logit of being true. */
    Tensor assignment(State state, LiteralGraph graph);

    /** The logits whose signs are the round's assignment. */
    default Tensor sample(Tensor logits, State state) {
        return logits;
    }

    /** [formulas, 1]: the logit of being SAT. It sees only the outcome of the search, so it cannot learn a generator's artefacts. */
    Tensor label(Search search);

    /** [variables, 1]: the logit of being in the core. */
    Tensor core(Search search);
}
