package dev.satstream.core.io;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** A temporary folder that is removed when it is closed, or when the process is stopped first. */
public final class ScratchFolder implements AutoCloseable {
    private final Path path;
    private final Thread onExit = new Thread(this::delete);

    public ScratchFolder() throws IOException {
        path = Files.createTempDirectory("satstream-").toRealPath();
        Runtime.getRuntime().addShutdownHook(onExit);
    }

    public Path path() {
        return path;
    }

    private void delete() {
        // At exit another thread may still be writing here. Renaming the folder takes it away from that thread.
        Path doomed = path.resolveSibling(path.getFileName() + ".old");
        File target = (path.toFile().renameTo(doomed.toFile()) ? doomed : path).toFile();
        FileUtils.deleteQuietly(target);
    }

    @Override
    public void close() {
        delete();
        try {
            Runtime.getRuntime().removeShutdownHook(onExit);
        } catch (IllegalStateException exiting) {
            // The hook is running already, and finds nothing left to delete.
        }
    }
}
