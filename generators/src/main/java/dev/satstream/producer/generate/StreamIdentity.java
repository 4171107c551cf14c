package dev.satstream.producer.generate;

import dev.satstream.core.Digests;

/**
 * Tells one stream from another. A stream stays the same one when its generator or the solver is revised: it goes on at its next
 * index, and each record names the revision that made it.
 *
 * @param revision as {@link FormulaStream#describe}
 * @param isResized whether it was scaled to other sizes. Its profile's id and its choice of labels then rest on a solver's trials,
 *     which came out otherwise in the releases that stored no revision.
 */
public record StreamIdentity(String profile, String revision, long seed, String targets, boolean isResized) {
    /** The description as the first revision gave it. */
    public String generator() {
        return revision.replaceAll("/r\\d+/solver", "/solver").replaceAll("(^|\\+)r\\d+/", "$1r1/");
    }

    /** What the ids of its records begin with. */
    public String id() {
        return Digests.shortId(profile + "/" + generator() + "/" + seed);
    }
}
