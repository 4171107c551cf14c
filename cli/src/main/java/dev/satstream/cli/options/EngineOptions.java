package dev.satstream.cli.options;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.Heading;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.tensor.Engine;
import dev.satstream.pipeline.EngineChoice;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the network runs. */
@Heading("Where it runs")
public final class EngineOptions {
    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "Threads that share a batch (default: one a core, up to 4).")
    @Nullable
    Integer threads;

    @Option(names = "--device", paramLabel = "D", description = "auto, cpu, cuda or cuda:N.")
    String device = "auto";

    @Option(
            names = "--engine",
            paramLabel = "E",
            description = "auto, vector or pytorch. auto takes pytorch on a GPU, and vector where it is faster.")
    EngineChoice engine = EngineChoice.AUTO;

    /** Where the model is not known beforehand, or there are several. */
    public Engine load() {
        return load(Architecture.LPGNN_RECURRENT);
    }

    public Engine load(Architecture model) {
        return engine.load(
                device,
                requireNonNullElse(threads, Math.min(4, Runtime.getRuntime().availableProcessors())),
                model);
    }

    public boolean isGpu() {
        return engine.device(device).startsWith("cuda");
    }

    public boolean isAuto() {
        return device.equals("auto") || engine == EngineChoice.AUTO;
    }
}
