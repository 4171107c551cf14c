package dev.satstream.core.io;

import dev.satstream.core.BadInputException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.io.function.Uncheck;

/** Sole use of a folder. The system releases it when the process dies, so a crash leaves nothing stale. */
public final class FolderLock implements AutoCloseable {
    // Closing a second channel to a locked file would release the first one's lock, so never open one.
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path file;
    private final FileChannel channel;

    private FolderLock(Path file, FileChannel channel) {
        this.file = file;
        this.channel = channel;
    }

    /** Makes and locks the folder; empty if it is in use. */
    public static Optional<FolderLock> tryAcquire(Path folder) {
        try {
            Path file = Files.createDirectories(folder).toRealPath().resolve("satstream.lock");
            synchronized (HELD) {
                if (HELD.contains(file)) {
                    return Optional.empty();
                }
                FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                if (channel.tryLock() == null) {
                    channel.close();
                    return Optional.empty();
                }
                HELD.add(file);
                return Optional.of(new FolderLock(file, channel));
            }
        } catch (IOException e) {
            throw new BadInputException("cannot use the folder " + folder + ": " + TextFiles.describe(e), e);
        }
    }

    @Override
    public void close() {
        try {
            Uncheck.run(channel::close);
        } finally {
            HELD.remove(file);
        }
    }
}
