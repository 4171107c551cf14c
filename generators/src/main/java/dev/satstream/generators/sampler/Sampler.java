package dev.satstream.generators.sampler;

import dev.satstream.core.Rng;
import dev.satstream.generators.family.Draw;
import java.util.function.Supplier;

/** Draws formulas from random numbers alone. Thread-safe. */
public interface Sampler {
    /**
     * A sequence of draws, which a recipe keeps at one size so that a benchmark can take a pair from it.
     *
     * @param forBenchmark whether to take the seeds that no stream has
     */
    Supplier<Draw> draws(Rng rng, boolean forBenchmark);
}
