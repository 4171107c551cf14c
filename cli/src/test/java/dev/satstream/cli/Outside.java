package dev.satstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Tools and data from outside the project. A test that lacks one is skipped, except under {@code CI=true}. */
final class Outside {
    private Outside() {}

    private static <T> T need(Optional<T> found, String what) {
        if ("true".equals(System.getenv("CI"))) {
            assertThat(found).as("CI needs " + what).isPresent();
        }
        assumeTrue(found.isPresent(), "needs " + what);
        return found.orElseThrow();
    }

    private static Stream<Path> onPath(String name) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable);
    }

    static Path tool(String name) {
        return need(onPath(name).findFirst(), name + " on the PATH");
    }

    static Path python(String module) {
        return need(
                onPath("python3")
                        .filter(python -> Child.start(List.of(python.toString(), "-c", "import " + module))
                                        .finish()
                                        .code()
                                == 0)
                        .findFirst(),
                "a Python with " + module);
    }

    /** The file or folder that a system property names. */
    static Path property(String name) {
        return need(Optional.ofNullable(System.getProperty(name)).map(Path::of).filter(Files::exists), "-D" + name);
    }
}
