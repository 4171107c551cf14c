package dev.satstream.engine.cuda;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.satstream.engine.cuda.driver.Nvrtc;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;

/** A file of device code, and the macros that it is compiled with. */
record KernelSource(String name, List<String> defines) {
    static final KernelSource OPERATIONS = new KernelSource("operations.cu", List.of());

    private static final String HEADER = "common.cuh";

    static KernelSource hops(int width) {
        return new KernelSource("hop.cu", List.of("WIDTH=" + width, "TILE=" + FusedHops.tileFor(width)));
    }

    byte[] compile(Nvrtc compiler, int capability) {
        return compiler.compile(name, read(name), Map.of(HEADER, read(HEADER)), capability, defines);
    }

    private static String read(String resource) {
        try (InputStream in = requireNonNull(KernelSource.class.getResourceAsStream(resource))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
