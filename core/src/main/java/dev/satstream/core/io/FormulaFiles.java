package dev.satstream.core.io;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Label;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the formulas in a folder, and passes over whatever else lies there. */
public final class FormulaFiles {
    private static final Pattern ENDING = Pattern.compile("(?i)\\.(cnf|dimacs)(\\.(gz|bz2|xz|lzma))?$");
    private static final Pattern LEFTOVER = Pattern.compile("(?i)(~|\\.(bak|orig|tmp|swp|md))$|^readme");
    private static final Pattern SATLIB = Pattern.compile("(?i)^(u?)uf\\d");

    private FormulaFiles() {}

    /**
     * The file itself, or the formulas below a folder in the order of their paths. A file counts if it is named
     * {@code .cnf} or {@code .dimacs}, compressed or not, or if it begins with a CNF header.
     */
    public static List<Path> find(Path root) {
        BadInputException.require(Files.exists(root), root + ": no such file or folder");
        if (!Files.isDirectory(root)) {
            return List.of(root);
        }
        List<Path> found = new ArrayList<>();
        collect(root, new HashSet<>(), found);
        BadInputException.require(!found.isEmpty(), root + ": the folder holds no DIMACS files (.cnf or .dimacs)");
        return found;
    }

    private static void collect(Path folder, Set<Path> visited, List<Path> found) {
        try (Stream<Path> entries = Files.list(folder)) {
            if (!visited.add(folder.toRealPath())) {
                return;
            }
            for (Path entry : entries.sorted().toList()) {
                String name = String.valueOf(entry.getFileName());
                if (name.startsWith(".") || name.equals("__MACOSX")) {
                    continue;
                }
                if (Files.isDirectory(entry)) {
                    collect(entry, visited, found);
                } else if (ENDING.matcher(name).find()
                        || (Files.isRegularFile(entry)
                                && !LEFTOVER.matcher(name).find()
                                && Dimacs.hasHeader(entry))) {
                    found.add(entry);
                }
            }
        } catch (IOException e) {
            throw TextFiles.unreadable(folder.toString(), e);
        }
    }

    /** The name without its DIMACS and compression endings. */
    public static String stem(Path file) {
        return ENDING.matcher(String.valueOf(file.getFileName())).replaceFirst("");
    }

    /**
     * The label given by the nearest {@code sat} or {@code unsat} folder, or by a SATLIB name. Folders above the root
     * do not count, nor does a root that is only a project called "sat" with other folders in it.
     */
    public static Optional<Label> label(Path root, Path file) {
        Matcher satlib = SATLIB.matcher(String.valueOf(file.getFileName()));
        if (satlib.find()) {
            return Optional.of(satlib.group(1).isEmpty() ? Label.SAT : Label.UNSAT);
        }
        Path absolute = file.toAbsolutePath().normalize();
        int folders = Math.max(1, root.relativize(file).getNameCount() - 1);
        for (int up = 1; up <= folders && up < absolute.getNameCount(); up++) {
            String name = absolute.getName(absolute.getNameCount() - 1 - up).toString();
            for (Label label : Label.values()) {
                if (label.key().equalsIgnoreCase(name)) {
                    return Optional.of(label);
                }
            }
        }
        return Optional.empty();
    }
}
