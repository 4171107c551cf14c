package dev.satstream.generators.circuit;

import dev.satstream.core.Rng;
import java.nio.IntBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** The rewrites of a style, by their window's shape. Each is a function of the shape alone, so keeping them changes no formula. Thread-safe. */
final class Rewrites {
    private static final int VARIANTS = 2;
    private static final int COPY = -1;
    // About 50 MB.
    private static final int MAX_KEPT = 50_000;

    private final Style.Gates style;
    private final Map<IntBuffer, Optional<Rewrite>> known = new ConcurrentHashMap<>();

    Rewrites(Style.Gates style) {
        this.style = style;
    }

    Optional<Rewrite> any(Window window, Rng rng) {
        return get(window.shape(rng.nextInt(VARIANTS)));
    }

    Rewrite copy(Window window) {
        return get(window.shape(COPY)).orElseThrow();
    }

    private Optional<Rewrite> get(int[] shape) {
        IntBuffer key = IntBuffer.wrap(shape);
        Optional<Rewrite> found = known.get(key);
        if (found == null) {
            Circuit window = Window.circuitOf(shape);
            found = shape[0] == COPY
                    ? Optional.of(Rewrite.copy(window))
                    : Rewrite.of(
                            window,
                            style,
                            new Rng(0, IntStream.of(shape).asLongStream().toArray()));
            if (known.size() >= MAX_KEPT) {
                known.clear();
            }
            known.put(key, found);
        }
        return found;
    }
}
