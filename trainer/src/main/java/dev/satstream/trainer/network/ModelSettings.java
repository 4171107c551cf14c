package dev.satstream.trainer.network;

import dev.satstream.core.BadInputException;

/**
 * What fixes a network's shape and its loss.
 *
 * @param width of a node's state
 * @param depth layers, or the rounds that a recurrent network is trained with
 * @param rounds that {@code lpgnn-recurrent} predicts with
 */
public record ModelSettings(Architecture architecture, int width, int depth, int rounds, AssignmentLoss loss) {
    public ModelSettings {
        BadInputException.require(width >= 4 && width <= 1024, "--width must be from 4 to 1024");
        BadInputException.require(depth >= 1 && depth <= 128, "--depth must be from 1 to 128");
        BadInputException.require(rounds >= 1, "--rounds must be at least 1");
    }

    /** The same network in another size. */
    public ModelSettings sized(int newWidth, int newDepth) {
        return new ModelSettings(architecture, newWidth, newDepth, rounds, loss);
    }
}
