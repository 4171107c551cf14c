package dev.satstream.trainer.serve;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Names;
import dev.satstream.trainer.network.Effort;
import dev.satstream.trainer.network.ModelKind;
import dev.satstream.trainer.network.ModelSettings;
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
        BadInputException.require(maxEdges >= 1, "--max-edges must be at least 1");
    }

    /** The newest model, with its own rounds. */
    public static ServeSettings of(String run) {
        return new ServeSettings(run, ModelKind.LATEST, MAX_EDGES, model -> Effort.of(model.rounds()));
    }
}
