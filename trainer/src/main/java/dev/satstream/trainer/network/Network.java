package dev.satstream.trainer.network;

import ai.djl.ndarray.NDArray;
import dev.satstream.core.Instance;
import dev.satstream.core.score.Prediction;
import java.util.List;

/** A graph network. It holds no weights, only their places in a layout. */
interface Network {
    /** A scalar loss, and what the network predicted on the way. */
    record Trained(NDArray loss, List<Prediction> predictions) {}

    /** Says whether a search may go on to a round, counted from 0. */
    interface Rounds {
        boolean allows(int round);
    }

    /** The forward pass of a training step. Any randomness comes from the seed and the formula alone. */
    Trained train(ForwardPass pass, GraphBatch batch, List<Instance> instances, long seed);

    /**
     * The forward pass without gradients. A network of fixed depth ignores the rounds and the seed.
     *
     * @throws NotANumberException if an output is not finite
     */
    List<Prediction> predict(ForwardPass pass, GraphBatch batch, Rounds rounds, long seed);
}
