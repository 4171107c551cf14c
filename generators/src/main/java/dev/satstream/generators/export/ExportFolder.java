package dev.satstream.generators.export;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.UnsatCore;
import dev.satstream.core.io.AtomicFiles;
import dev.satstream.core.io.FolderLock;
import dev.satstream.core.io.InstanceFolder;
import dev.satstream.core.io.TextFiles;
import dev.satstream.generators.solve.Solver;
import dev.satstream.producer.benchmark.Benchmark;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/**
 * An {@link InstanceFolder} with cores, or with G4SATBench's label files, beside the formulas. It has one writer at a time. Files are
 * written in a hidden folder and then moved into place, so a crash or a full disk leaves none cut short. Thread-safe.
 */
public final class ExportFolder implements AutoCloseable {

    /** Where the formulas go that G4SATBench's loader would refuse. */
    public static final String UNPAIRED = "unpaired";

    /** What is written beside each formula. */
    public record Contents(boolean certificates, boolean cores, boolean g4satbench) {
        /** Of the files that a formula may have. Its own comes last, so that it is never in place without the others. */
        private List<String> endings(Label label, boolean withTargets) {
            List<String> endings = new ArrayList<>(withTargets ? List.of(".backbone", ".conflicts") : List.of());
            if (certificates) {
                endings.add(label == Label.SAT ? ".model" : ".drat");
            }
            if (cores) {
                endings.add(".core");
            }
            if (g4satbench) {
                endings.add(label == Label.SAT ? "_assignment.pkl" : "_core_variable.pkl");
            }
            endings.add(".cnf");
            return endings;
        }
    }

    private final Path root;
    private final Contents contents;
    private final Path staging;
    private final FolderLock lock;
    private final InstanceFolder staged;
    private boolean isResumable;

    /** @param job says what is written, so that the same job can go on after it was cut short; empty for one that cannot */
    public ExportFolder(Path root, Contents contents, String job) {
        this.root = root;
        this.contents = contents;
        staging = root.resolve(".unfinished");
        Path jobFile = staging.resolve("job");
        String description = job + " " + contents;
        if (!Files.exists(staging)) {
            InstanceFolder.requireUnused(root);
        }
        lock = FolderLock.tryAcquire(staging)
                .orElseThrow(() ->
                        new BadInputException("another process is writing to " + root + "; choose another folder"));
        try {
            if (job.isEmpty()
                    || !Files.exists(jobFile)
                    || !TextFiles.read(jobFile).equals(description)) {
                InstanceFolder.create(root);
                AtomicFiles.write(jobFile, description);
            }
            Stream.of(Label.values())
                    .forEach(label ->
                            FileUtils.deleteQuietly(staging.resolve(label.key()).toFile()));
            staged = new InstanceFolder(staging, contents.certificates());
        } catch (RuntimeException e) {
            lock.close();
            throw e;
        }
        isResumable = !job.isEmpty();
    }

    public boolean has(String stem) {
        return InstanceFolder.has(root, stem);
    }

    /**
     * Writes a formula and its label files. A benchmark's formula may have come with no witness or core, and is then solved.
     *
     * @throws BadInputException if a label file cannot be made; nothing of this formula is written then
     */
    public void write(String stem, Instance instance, String comment) {
        Path folder = staging.resolve(instance.label().key());
        int variables = instance.formula().variables();
        if (instance.label() == Label.SAT && contents.g4satbench()) {
            Assignment witness = solved(
                    Optional.ofNullable(Solver.withModel(instance, stem, Benchmark.SOLVE_LIMIT)
                            .planted()),
                    "witness");
            write(folder.resolve(stem + "_assignment.pkl"), pickled(variables, witness::satisfies));
        } else if (instance.label() == Label.UNSAT && (contents.cores() || contents.g4satbench())) {
            UnsatCore core = solved(
                    Optional.ofNullable(
                            Solver.withCore(instance, Benchmark.SOLVE_LIMIT).core()),
                    "core");
            if (contents.g4satbench()) {
                write(folder.resolve(stem + "_core_variable.pkl"), pickled(variables, core.variables()::get));
            }
            if (contents.cores()) {
                String lines =
                        IntStream.of(core.clauses()).mapToObj(c -> c + "\n").collect(Collectors.joining());
                write(folder.resolve(stem + ".core"), lines.getBytes(US_ASCII));
            }
        }
        staged.write(stem, instance, comment);
        move(
                stem,
                contents.endings(instance.label(), instance.backbone() != null || instance.conflicts() != null),
                folder,
                root.resolve(instance.label().key()));
    }

    private void move(String stem, List<String> endings, Path from, Path to) {
        for (String ending : endings) {
            Path file = from.resolve(stem + ending);
            try {
                Files.move(file, to.resolve(stem + ending), StandardCopyOption.ATOMIC_MOVE);
            } catch (IOException e) {
                // Not every formula has each kind of file.
                if (Files.exists(file)) {
                    throw AtomicFiles.unwritable(to.resolve(stem + ending), e);
                }
            }
        }
    }

    private static <T> T solved(Optional<T> found, String what) {
        return found.orElseThrow(() -> new BadInputException(
                "it has no " + what + ", and the solver found none in " + Benchmark.SOLVE_LIMIT.toSeconds() + " s"));
    }

    /** A Python list of 0 or 1 for each variable, in pickle's protocol 2. */
    private static byte[] pickled(int variables, IntPredicate isOne) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        // PROTO 2, EMPTY_LIST and MARK; then a BININT1 for each item; then APPENDS and STOP.
        out.writeBytes(new byte[] {(byte) 0x80, 2, ']', '('});
        for (int v = 1; v <= variables; v++) {
            out.write('K');
            out.write(isOne.test(v) ? 1 : 0);
        }
        out.writeBytes(new byte[] {'e', '.'});
        return out.toByteArray();
    }

    private static void write(Path file, byte[] bytes) {
        try {
            Files.write(file, bytes);
        } catch (IOException e) {
            throw AtomicFiles.unwritable(file, e);
        }
    }

    /**
     * Call it last. G4SATBench's loader needs equally many formulas of both labels, so for it the last ones of the commoner label move to
     * {@link #UNPAIRED}. A set with one label stays whole, since the loader can be given that folder alone.
     *
     * @return how many formulas were moved
     */
    public int finish() {
        isResumable = false;
        if (!contents.g4satbench()) {
            return 0;
        }
        try {
            Map<Label, List<String>> stems = new EnumMap<>(Label.class);
            for (Label label : Label.values()) {
                stems.put(label, stemsOf(label));
            }
            int pairs = stems.values().stream().mapToInt(List::size).min().orElse(0);
            int moved = 0;
            for (Map.Entry<Label, List<String>> own : stems.entrySet()) {
                for (int i = pairs; pairs > 0 && i < own.getValue().size(); i++, moved++) {
                    setAside(own.getKey(), own.getValue().get(i));
                }
            }
            return moved;
        } catch (IOException e) {
            throw AtomicFiles.unwritable(root.resolve(UNPAIRED), e);
        }
    }

    private List<String> stemsOf(Label label) throws IOException {
        try (Stream<Path> files = Files.list(root.resolve(label.key()))) {
            return files.map(file -> String.valueOf(file.getFileName()))
                    .filter(name -> name.endsWith(".cnf"))
                    .map(name -> name.substring(0, name.lastIndexOf('.')))
                    .sorted(Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()))
                    .toList();
        }
    }

    private void setAside(Label label, String stem) throws IOException {
        move(
                stem,
                contents.endings(label, true),
                root.resolve(label.key()),
                Files.createDirectories(root.resolve(UNPAIRED).resolve(label.key())));
    }

    @Override
    public void close() {
        lock.close();
        if (!isResumable) {
            FileUtils.deleteQuietly(staging.toFile());
        }
    }
}
