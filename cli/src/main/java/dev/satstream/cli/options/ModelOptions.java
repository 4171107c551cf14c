package dev.satstream.cli.options;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.Heading;
import dev.satstream.core.BadInputException;
import dev.satstream.model.file.ModelFile;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.AssignmentLoss;
import dev.satstream.model.network.Model;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.network.ModelSize;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The network that is trained. */
@Heading("The model")
final class ModelOptions {
    @Option(
            names = "--model",
            paramLabel = "M",
            description = "The network: ${COMPLETION-CANDIDATES} (default: the first).")
    @Nullable
    Architecture architecture;

    @Option(
            names = "--size",
            paramLabel = "S",
            description = "small, medium or large: 1, 2 or 4 times the model's width (default: small).")
    @Nullable
    ModelSize size;

    @Option(names = "--width", paramLabel = "N", description = "The width of a node's state (default: the model's).")
    @Nullable
    Integer width;

    @Option(names = "--depth", paramLabel = "N", description = "Layers, or rounds in training (default: the model's).")
    @Nullable
    Integer depth;

    @Option(
            names = "--rounds",
            paramLabel = "R",
            description = "Rounds that lpgnn-recurrent predicts with (default: 128).")
    @Nullable
    Integer rounds;

    @Option(
            names = "--loss",
            paramLabel = "L",
            description = "What the assignment is trained against: ${COMPLETION-CANDIDATES} (default: the model's).")
    @Nullable
    AssignmentLoss loss;

    @Option(
            names = "--init-model",
            paramLabel = "FILE",
            description = "Start from this saved model, and with its settings.")
    @Nullable
    Path initial;

    // Read once, since it may come from standard input.
    private @Nullable Model initialModel;

    @Nullable
    Model initial() {
        if (initialModel == null && initial != null) {
            initialModel = ModelFile.read(initial).model();
        }
        return initialModel;
    }

    /** What is left out comes from the saved model, if there is one. A run that resumes keeps the revision that it began with. */
    ModelSettings settings(@Nullable Model saved, Optional<ModelSettings> resumed, boolean asInPaper) {
        Architecture network = requireNonNullElse(architecture, Architecture.LPGNN_RECURRENT);
        ModelSettings defaults = saved != null
                ? saved.settings()
                : resumed.filter(stored -> stored.architecture() == network)
                        .map(stored -> network.defaults(stored.revision()))
                        .orElseGet(asInPaper ? network::paperDefaults : network::defaults);
        Architecture chosenNetwork = requireNonNullElse(architecture, defaults.architecture());
        BadInputException.require(size == null || width == null, "give --size or --width, and not both");
        int revision = Math.min(defaults.revision(), chosenNetwork.newestRevision());
        ModelSettings sized = size == null ? defaults : size.of(chosenNetwork.defaults(revision));
        ModelSettings chosen = new ModelSettings(
                chosenNetwork,
                revision,
                requireNonNullElse(width, sized.width()),
                requireNonNullElse(depth, defaults.depth()),
                requireNonNullElse(rounds, defaults.rounds()),
                requireNonNullElse(loss, defaults.loss()));
        BadInputException.require(
                saved == null
                        || (chosen.architecture() == defaults.architecture()
                                && chosen.width() == defaults.width()
                                && new Model(chosen, 0).weights().length == saved.weights().length),
                "--init-model is " + defaults.architecture() + " of width " + defaults.width() + " and depth "
                        + defaults.depth() + "; leave out --model, --size, --width and --depth, or make them match");
        return chosen;
    }
}
