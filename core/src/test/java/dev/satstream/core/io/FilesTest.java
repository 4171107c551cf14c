package dev.satstream.core.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FilesTest {
    @TempDir
    Path folder;

    private Path file(String name, String text) {
        AtomicFiles.write(folder.resolve(name), text);
        return folder.resolve(name);
    }

    @Test
    void aFullDiskLeavesTheOldFile() throws IOException {
        assumeTrue(Files.exists(Path.of("/dev/full")));
        Path file = file("state", "old");
        Files.createSymbolicLink(folder.resolve("state.tmp"), Path.of("/dev/full"));
        assertThatThrownBy(() -> AtomicFiles.write(file, "new")).hasMessageContaining("cannot write");
        assertThat(file).hasContent("old");
    }

    @Test
    void aFolderHasOneUserAtATime() {
        FolderLock first = FolderLock.tryAcquire(folder).orElseThrow();
        assertThat(FolderLock.tryAcquire(folder)).isEmpty();
        first.close();
        FolderLock.tryAcquire(folder).orElseThrow().close();
    }
}
