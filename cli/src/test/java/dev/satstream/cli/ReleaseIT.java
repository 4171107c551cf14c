package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive, unpacked under a path with a space. */
class ReleaseIT {
    @Test
    void theArchiveRunsAndTheJavaExampleNeedsNoKafka(@TempDir Path folder) throws IOException {
        String version = System.getProperty("satstream.version");
        Path root = Files.createDirectory(folder.resolve("with space"));
        Child.start(Outcome.flatten(
                                Outside.tool("tar"),
                                "--strip-components=1 -xf target/satstream-" + version + ".tar.gz -C",
                                root)
                        .toList())
                .finish()
                .ok();
        Path link = Files.createSymbolicLink(folder.resolve("satstream"), root.resolve("bin/satstream"));
        assertThat(Child.start(List.of(link.toString(), "--version"))
                        .finish()
                        .ok()
                        .out())
                .isEqualTo("satstream " + version + "\n");
        assertThat(root.resolve("share/bash-completion/completions/satstream"))
                .content()
                .contains("--max-time", "complete -F");

        assertThat(root.resolve("third-party/THIRD-PARTY.txt"))
                .content()
                .contains("org.apache.kafka:kafka-clients")
                .doesNotContain("Unknown license");
        assertThat(root.resolve("third-party")).isDirectoryRecursivelyContaining("glob:**kafka-clients*/**NOTICE*");

        String classPath = Stream.of(root.resolve("lib").toFile().listFiles())
                .filter(jar -> !jar.getName().matches(".*(kafka|avro|satstream-(?!core|generators)).*"))
                .map(File::toString)
                .collect(Collectors.joining(File.pathSeparator));
        Outcome example = Child.start(Outcome.flatten(
                                Path.of(Child.jdkTool("java")),
                                Child.QUICK_COMPILER,
                                "-cp",
                                new StringBuilder(classPath),
                                "../examples/java/src/main/java/example/GeneratorExample.java",
                                Samples.BENCHMARK,
                                folder.resolve("out"))
                        .toList())
                .finish()
                .ok();
        assertThat(example.out().lines())
                .filteredOn(line -> line.endsWith(": proved"))
                .hasSize(10);
        assertThat(Outcome.of("verify", folder.resolve("out")).ok().out()).contains("10 of 10");
    }
}
