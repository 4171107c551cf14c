package dev.satstream.cli.options;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.trainer.engine.Torch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the network runs. */
public final class TorchOptions {
    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "Threads that share a batch (default: one a core, up to 4).")
    @Nullable
    Integer threads;

    @Option(names = "--device", paramLabel = "D", description = "auto, cpu, cuda or cuda:N.")
    String device = "auto";

    public Torch load() {
        return new Torch(
                device,
                requireNonNullElse(threads, Math.min(4, Runtime.getRuntime().availableProcessors())));
    }

    public boolean isAuto() {
        return device.equals("auto");
    }
}
