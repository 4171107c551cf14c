package dev.satstream.model.network;

import dev.satstream.core.score.Prediction;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.List;

/** A graph network. It holds no weights, only their places in a layout. */
interface Network {
    /**
     * A scalar loss, and what the network predicted on the way. Nothing is read until the backward pass is under way too.
     *
     * @param labels [formulas, 1], the logits of being SAT
     * @param assignments for each variable in turn, its logits in one or more assignments
     */
    record Trained(Tensor loss, Tensor labels, Tensor assignments) {}

    /** Says whether a search may go on to a round, counted from 0. */
    interface Rounds {
        boolean allows(int round);
    }

    /** The forward pass of a training step. Any randomness comes from the seed and the formula alone. */
    Trained train(Scope scope, GraphBatch batch, Targets targets, long seed);

    /**
     * The forward pass without gradients. A network of fixed depth ignores the rounds and the start.
     *
     * @param start how many came before this one, which seeds its noise
     * @throws NotANumberException if an output is not finite
     */
    List<Prediction> predict(Scope scope, GraphBatch batch, Rounds rounds, int start);

    /** Whether its probability takes the earlier starts into account, so that a later one's is the better of two that came as near. */
    default boolean weighsEffort() {
        return false;
    }
}
