package dev.satstream.core.io;

import dev.satstream.core.BadInputException;
import java.nio.file.Files;
import java.io.IOException;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import java.nio.file.Path;

/** An output folder with {@code sat} and {@code unsat} below it, as G4SATBench lays them out. Thread-safe. */
public final class InstanceFolder {
    private final Path root;
    private final boolean certificates;

    /** Makes the folders. One that already holds formulas is refused, so that two sets never mix. */
    public InstanceFolder(Path root, boolean certificates) {
        this.root = root;
        this.certificates = certificates;
        requireUnused(root);
        try {
            for (Label label : Label.values()) { Files.createDirectories(root.resolve(label.key())); }
        } catch (IOException e) {
            throw new BadInputException("cannot make the folder " + root + ": " + TextFiles.describe(e), e);
        }
    }

    /** Refuses a folder that formulas have already been written to. */
    public static void requireUnused(Path root) {
        for (Label label : Label.values()) {
            String[] present = root.resolve(label.key()).toFile().list();
            BadInputException.require(present == null || present.length == 0, root + " already holds formulas; remove it or choose another folder");
        }
    }

    /** Writes one formula, and its certificate if it has one and they are wanted. */
    public void write(String stem, Instance instance) {
        Path file = root.resolve(instance.label().key()).resolve(stem + ".cnf");
        Dimacs.write(instance.formula(), file);
        if (certificates && instance.certificate() != null) {
            CertificateFiles.write(instance.certificate(), CertificateFiles.beside(file, instance.label()));
        }
    }

    /** A number padded so that the names of {@code count} files sort in order. */
    public static String stem(long number, long count) {
        String digits = Long.toString(number);
        return "0".repeat(Math.max(0, Math.max(5, Long.toString(count - 1).length()) - digits.length())) + digits;
    }
}
