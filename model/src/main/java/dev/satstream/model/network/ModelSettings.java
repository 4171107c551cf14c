package dev.satstream.model.network;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;

/**
 * What fixes a network's shape and its loss.
 *
 * @param revision of the network and its training; 0, as a file that names none gives, stands for 1
 * @param width of a node's state
 * @param depth layers, or the rounds that a recurrent network is trained with
 * @param rounds that {@code lpgnn-recurrent} predicts with
 */
public record ModelSettings(
        Architecture architecture, int revision, int width, int depth, int rounds, AssignmentLoss loss) {
    public ModelSettings {
        revision = Math.max(1, revision);
        BadInputException.require(
                revision <= architecture.newestRevision(),
                "this release has no revision " + revision + " of " + architecture + "; upgrade satstream");
        BadSettingException.require(width >= 4 && width <= 1024, "the width must be from 4 to 1024", Setting.WIDTH);
        BadSettingException.require(depth >= 1 && depth <= 128, "the depth must be from 1 to 128", Setting.DEPTH);
        BadSettingException.require(rounds >= 1, "there must be at least 1 round", Setting.ROUNDS);
    }

    /** The same network in another size. */
    public ModelSettings sized(int newWidth, int newDepth) {
        return new ModelSettings(architecture, revision, newWidth, newDepth, rounds, loss);
    }
}
