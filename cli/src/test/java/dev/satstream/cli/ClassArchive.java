package dev.satstream.cli;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import org.junit.jupiter.api.Assertions;

/** The classes of a short run, already parsed, which save each of the tests' many processes a second or two. */
final class ClassArchive {
    private static final Path FILE = Path.of("target/classes.jsa");

    /** The JVM's option. A test that is run alone is not worth the time to make the archive. */
    static final String OPTION = System.getProperty("it.test") != null
            ? "-Xshare:auto"
            : Assertions.assertDoesNotThrow(ClassArchive::makeOnce);

    private ClassArchive() {}

    private static String makeOnce() throws IOException {
        // Several JVMs run the tests.
        try (FileChannel lock =
                FileChannel.open(Path.of(FILE + ".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            lock.lock();
            if (FILE.toFile().lastModified() < new File("target/classpath").lastModified()) {
                Files.deleteIfExists(FILE);
                Child.start(
                                Child.forLauncher("-XX:ArchiveClassesAtExit=" + FILE, Map.of()),
                                Outcome.flatten(
                                                Child.LAUNCHER,
                                                "run --port 0 --max-instances 16 --benchmark",
                                                Samples.BENCHMARK,
                                                "--home",
                                                Samples.ROOT.resolve("archived"),
                                                Samples.TINY_MODEL)
                                        .toList())
                        .finish()
                        .ok();
            }
        }
        return "-XX:SharedArchiveFile=" + FILE;
    }
}
