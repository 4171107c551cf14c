package dev.satstream.generators.parents;

import dev.satstream.producer.benchmark.Benchmark;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A real formula, and the same in the form that can vary. Thread-safe. */
public final class Original {
    final Benchmark.Entry entry;
    private final Supplier<Variant> maker;
    private @Nullable Variant variant;

    public Original(Benchmark.Entry entry, Supplier<Variant> maker) {
        this.entry = entry;
        this.maker = maker;
    }

    /** Made on its first use, since finding a formula's communities can take longer than solving it. */
    synchronized Variant variant() {
        if (variant == null) {
            variant = maker.get();
        }
        return variant;
    }
}
