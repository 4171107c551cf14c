package dev.satstream.cli.options;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.Heading;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.tensor.Engine;
import dev.satstream.pipeline.EngineChoice;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the network runs. */
@Heading("Where it runs")
public final class EngineOptions {
    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "Threads that share a batch on a CPU (default: one a core, up to 4).")
    @Nullable
    Integer threads;

    @Option(names = "--device", paramLabel = "D", description = "auto, cpu, cuda or cuda:N.")
    String device = "auto";

    @Option(
            names = "--engine",
            paramLabel = "E",
            description =
                    "auto, vector, cuda or pytorch. auto takes cuda on a GPU, and on a CPU vector where it is faster.")
    EngineChoice engine = EngineChoice.AUTO;

    private boolean hasLookedForGpu;
    private @Nullable Engine onGpu;

    /** Where the model is not known beforehand, or there are several. */
    public Engine load() {
        return load(Architecture.LPGNN_RECURRENT);
    }

    public Engine load(Architecture model) {
        return onGpu().orElseGet(() -> engine.onCpu(
                requireNonNullElse(threads, Math.min(4, Runtime.getRuntime().availableProcessors())), model));
    }

    /** Only loading its engine shows whether a GPU works, so this does that. */
    public boolean isGpu() {
        return onGpu().isPresent();
    }

    private synchronized Optional<Engine> onGpu() {
        if (!hasLookedForGpu) {
            onGpu = engine.onGpu(device).orElse(null);
            hasLookedForGpu = true;
        }
        return Optional.ofNullable(onGpu);
    }

    public boolean isAuto() {
        return device.equals("auto") || engine == EngineChoice.AUTO;
    }
}
