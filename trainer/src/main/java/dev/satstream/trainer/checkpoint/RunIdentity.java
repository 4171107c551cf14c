package dev.satstream.trainer.checkpoint;

import dev.satstream.model.network.ModelSettings;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What never changes in a run.
 *
 * @param lineage a random token, which tells this run from another of the same name
 * @param settings the choices that a resume must repeat
 * @param initialWeightsSha256 the digest of the model that it started from, if any
 */
public record RunIdentity(
        String run,
        String lineage,
        String topicId,
        String datasetFingerprint,
        ModelSettings model,
        Map<String, String> settings,
        @Nullable String initialWeightsSha256) {}
