package dev.satstream.engine.cuda;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satstream.engine.Engines;
import dev.satstream.engine.cuda.driver.Nvrtc;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The kernels through NVIDIA's own compiler, which needs no GPU. */
class KernelSourceTest {
    /** The oldest GPU that is supported, and the widest tile, which takes the most shared memory. */
    @ParameterizedTest
    @CsvSource({"75, 64", "90, 16", "120, 4"})
    void eachNvrtcCompilesThemToMachineCode(int capability, int width) throws IOException {
        String libraries = System.getProperty("satstream.nvrtc", "");
        Engines.require(!libraries.isEmpty(), "-Dsatstream.nvrtc");

        for (String named : libraries.split(File.pathSeparator, -1)) {
            // Under its full version, so that JNA does not take it for the emulated one afterwards.
            String library = Path.of(named).toRealPath().toString();
            for (KernelSource source : List.of(KernelSource.OPERATIONS, KernelSource.hops(width))) {
                assertThat(source.compile(new Nvrtc(library), capability)).startsWith("\177ELF".getBytes(UTF_8));
            }
        }
    }
}
