package dev.satstream.model.search;

import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.tensor.Tensor;
import java.util.List;
import java.util.stream.Stream;

/** A network that takes the primal steps of a Lagrangian search.  */
public interface RecurrentNetwork {
    /** What goes from one round to the next: tensors with a row for each literal, and others with one for each clause. */
    record State(List<Tensor> literals, List<Tensor> clauses) {
        public List<Tensor> all() {
            return Stream.concat(literals.stream(), clauses.stream()).toList();
        }
    }

    /** A round on one graph. */
    interface Round {
        State apply(State state, Search search);
    }

    /**
     * How its search is run and trained.
     *
     * @param emphasis how much more a weight's excess over 1 counts in the loss than in the messages
     * @param rankPower a formula's rounds count in the loss as their rank, from the worst up, to this power
     * @param maxBurnIn the most rounds that a training step runs without gradients
     * @param judgesSearch whether it learns cores, and weighs the length of a search in its probability
     */
    record Rules(
            SearchRule training,
            SearchRule prediction,
            float emphasis,
            int rankPower,
            int maxBurnIn,
            boolean judgesSearch) {
        public Rules predictingAsItTrains() {
            return new Rules(training, training, emphasis, rankPower, maxBurnIn, judgesSearch);
        }
    }

    Rules rules();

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
