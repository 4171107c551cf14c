package dev.satstream.trainer.checkpoint;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.FolderLock;
import dev.satstream.core.io.TextFiles;
import dev.satstream.model.file.ModelFile;
import dev.satstream.model.file.TensorFile;
import dev.satstream.model.tensor.Engine;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The files of one run: its last few checkpoints, its latest model and its best. Holding it locks other trainers out. */
public final class RunFolder implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RunFolder.class);
    private static final Pattern CHECKPOINT = Pattern.compile("checkpoint-(\\d{1,18})\\.safetensors");
    private static final int KEPT = 3;

    private final Path path;
    private final FolderLock lock;

    public RunFolder(Path path) {
        this(
                path,
                FolderLock.tryAcquire(path)
                        .orElseThrow(() -> new BadSettingException(
                                "another trainer is running '" + path.getFileName() + "' in " + path
                                        + "; stop it, choose another name, or start all of them as one shared run",
                                Setting.NAME,
                                Setting.SHARED)));
    }

    private RunFolder(Path path, FolderLock lock) {
        this.path = path;
        this.lock = lock;
    }

    /** For a shared run, whose trainers may have one home: the folder itself, or else the first free one inside it. */
    public static RunFolder firstFree(Path path) {
        for (int slot = 1; ; slot++) {
            Path folder = slot == 1 ? path : path.resolve("trainer-" + slot);
            Optional<FolderLock> lock = FolderLock.tryAcquire(folder);
            if (lock.isPresent()) {
                return new RunFolder(folder, lock.get());
            }
        }
    }

    public Path path() {
        return path;
    }

    /** Writes the latest model and the best one, and returns the latest. */
    public ModelFile saveModels(TrainingState state, Engine engine) {
        ModelFile latest = state.latestModel(engine);
        latest.write(latestModel());
        state.bestModel(engine).ifPresent(best -> best.write(bestModel()));
        return latest;
    }

    public Path latestModel() {
        return path.resolve("model.safetensors");
    }

    public Path bestModel() {
        return path.resolve("best.safetensors");
    }

    /** What never changes in the run that is stored in a folder; empty if it has no intact checkpoint. It takes no lock. */
    public static Optional<RunIdentity> identityIn(Path path) {
        for (long step : Files.isDirectory(path) ? steps(path).descendingSet() : Set.<Long>of()) {
            try {
                return Optional.of(Checkpoint.read(file(path, step)).document().identity());
            } catch (TensorFile.DamagedException e) {
                LOG.debug("loading the run will report this", e);
            }
        }
        return Optional.empty();
    }

    /** The newest intact checkpoint; empty for a new run. Damaged ones are renamed once an intact one is found. */
    public Optional<TrainingState> load() {
        List<Path> damaged = new ArrayList<>();
        for (long step : steps(path).descendingSet()) {
            try {
                TrainingState checkpoint = new TrainingState(Checkpoint.read(file(path, step)));
                for (Path file : damaged) {
                    Files.move(file, Path.of(file + ".damaged"), StandardCopyOption.REPLACE_EXISTING);
                }
                return Optional.of(checkpoint);
            } catch (TensorFile.DamagedException e) {
                LOG.warn("{}; trying the checkpoint before it", e.getMessage());
                damaged.add(file(path, step));
            } catch (IOException e) {
                throw AtomicFiles.unwritable(path, e);
            }
        }
        BadSettingException.require(
                damaged.isEmpty(),
                "every checkpoint in " + path + " is damaged; restore one, or start again under another name",
                Setting.NAME);
        return Optional.empty();
    }

    /** Old checkpoints go only once the new one is safe. */
    public void save(TrainingState state) {
        AtomicFiles.write(file(path, state.progress().step()), state.checkpoint());
        try {
            for (long step : steps(path).descendingSet().stream().skip(KEPT).toList()) {
                Files.deleteIfExists(file(path, step));
            }
            // A trainer that was killed while writing leaves a temporary file behind.
            try (DirectoryStream<Path> temporaries = Files.newDirectoryStream(path, "checkpoint-*.tmp")) {
                for (Path temporary : temporaries) {
                    Files.deleteIfExists(temporary);
                }
            }
        } catch (IOException e) {
            throw AtomicFiles.unwritable(path, e);
        }
    }

    /** The furthest back that a resume could go. */
    public long oldestStep() {
        return steps(path).stream().findFirst().orElse(0L);
    }

    /** Removes the folder with all that is in it. */
    public void delete() {
        try {
            PathUtils.deleteDirectory(path);
        } catch (IOException e) {
            throw AtomicFiles.unwritable(path, e);
        }
    }

    private static Path file(Path path, long step) {
        return path.resolve(String.format(Locale.ROOT, "checkpoint-%012d.safetensors", step));
    }

    private static NavigableSet<Long> steps(Path path) {
        try (Stream<Path> files = Files.list(path)) {
            return files.map(file -> CHECKPOINT.matcher(String.valueOf(file.getFileName())))
                    .filter(Matcher::matches)
                    .map(name -> Long.valueOf(name.group(1)))
                    .collect(Collectors.toCollection(TreeSet::new));
        } catch (IOException e) {
            throw TextFiles.unreadable(path.toString(), e);
        }
    }

    @Override
    public void close() {
        lock.close();
    }
}
