package dev.satstream.core.io;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An output folder with {@code sat} and {@code unsat} below it, as G4SATBench lays them out. Thread-safe. */
public final class InstanceFolder {
    private final Path root;
    private final boolean certificates;

    /** Makes the folders. One that already holds formulas is refused, so that two sets never mix. */
    public InstanceFolder(Path root, boolean certificates) {
        this.root = root;
        this.certificates = certificates;
        create(root);
    }

    /** Makes the folders of both labels, which must be unused. */
    public static void create(Path root) {
        requireUnused(root);
        try {
            for (Label label : Label.values()) {
                Files.createDirectories(root.resolve(label.key()));
            }
        } catch (IOException e) {
            throw new BadInputException("cannot make the folder " + root + ": " + TextFiles.describe(e), e);
        }
    }

    /** Refuses a folder that formulas have already been written to. */
    public static void requireUnused(Path root) {
        for (Label label : Label.values()) {
            String[] present = root.resolve(label.key()).toFile().list();
            BadInputException.require(
                    present == null || present.length == 0,
                    root + " already holds formulas; remove it or choose another folder");
        }
    }

    /** Writes one formula, the targets that it has, and its certificate if those are wanted. */
    public void write(String stem, Instance instance) {
        write(stem, instance, "");
    }

    /** The same, with a comment in the formula's file. */
    public void write(String stem, Instance instance, String comment) {
        Path file = root.resolve(instance.label().key()).resolve(stem + ".cnf");
        Dimacs.write(instance.formula(), comment, file);
        if (certificates && instance.certificate() != null) {
            CertificateFiles.write(instance.certificate(), CertificateFiles.beside(file, instance.label()));
        }
        if (instance.backbone() != null) {
            // As the backbone extractor CadiBack prints it.
            writeText(
                    file.resolveSibling(stem + ".backbone"),
                    instance.backbone().stream()
                            .map(literal -> "b " + literal + "\n")
                            .collect(Collectors.joining("", "", "b 0\n")));
        }
        if (instance.conflicts() != null) {
            writeText(file.resolveSibling(stem + ".conflicts"), instance.conflicts() + "\n");
        }
    }

    static void writeText(Path file, CharSequence text) {
        try {
            Files.writeString(file, text);
        } catch (IOException e) {
            throw AtomicFiles.unwritable(file, e);
        }
    }

    /** Whether a formula of that name has been written under either label. */
    public boolean has(String stem) {
        return has(root, stem);
    }

    public static boolean has(Path root, String stem) {
        return Stream.of(Label.values())
                .anyMatch(label -> Files.exists(root.resolve(label.key()).resolve(stem + ".cnf")));
    }

    /** A number as G4SATBench writes it in a file's name. */
    public static String stem(long number) {
        return String.format(Locale.ROOT, "%05d", number);
    }
}
