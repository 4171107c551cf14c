package dev.satstream.trainer.serve;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Names;
import dev.satstream.core.Setting;
import dev.satstream.model.network.Effort;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.schemas.ModelKind;
import java.util.function.Function;

/**
 * What is served.
 *
 * @param maxEdges a larger formula is refused
 * @param effort for a model with the given settings
 */
public record ServeSettings(String run, ModelKind kind, int maxEdges, Function<ModelSettings, Effort> effort) {
    public static final int MAX_EDGES = 200_000;

    public ServeSettings {
        Names.check("run", run);
        BadSettingException.require(maxEdges >= 1, "the size limit must be at least 1", Setting.MAX_EDGES);
    }

    /** The newest model, with its own rounds. */
    public static ServeSettings of(String run) {
        return new ServeSettings(run, ModelKind.LATEST, MAX_EDGES, model -> Effort.of(model.rounds()));
    }
}
