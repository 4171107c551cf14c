package dev.satstream.model.network;

import dev.satstream.core.Instance;
import dev.satstream.core.score.Prediction;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.List;

/** A graph network. It holds no weights, only their places in a layout. */
interface Network {
    /** A scalar loss, and what the network predicted on the way. */
    record Trained(Tensor loss, List<Prediction> predictions) {}

    /** Says whether a search may go on to a round, counted from 0. */
    interface Rounds {
        boolean allows(int round);
    }

    /** The forward pass of a training step. Any randomness comes from the seed and the formula alone. */
    Trained train(Scope scope, GraphBatch batch, List<Instance> instances, long seed);

    /**
     * The forward pass without gradients. A network of fixed depth ignores the rounds and the seed.
     *
     * @throws NotANumberException if an output is not finite
     */
    List<Prediction> predict(Scope scope, GraphBatch batch, Rounds rounds, long seed);
}
