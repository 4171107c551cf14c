package dev.satstream.core.io;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Notices;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds the formulas below a folder. A file counts if it is named {@code .cnf} or {@code .dimacs}, compressed or not, or
 * if it begins with a CNF header. Anything else that looks like a formula is named, so that nothing is lost unnoticed.
 */
final class FormulaFinder {
    private static final Pattern ENDING = Pattern.compile("(?i)\\.(cnf|dimacs)(\\.(" + Compression.ENDINGS + "))?$");
    private static final Pattern DESIGN = Pattern.compile("(?i)\\.(aig|aag)(\\.(" + Compression.ENDINGS + "))?$");
    private static final Pattern BACKUP = Pattern.compile("(?i)(~|\\.(bak|orig|tmp|swp|part))$");
    // These hold numbers too, but are no formulas.
    private static final Pattern UNRELATED = Pattern.compile("(?i)\\.(pkl|core|backbone|conflicts|json|log|out|("
            + CertificateFiles.ENDINGS + ")(\\.(" + Compression.ENDINGS + "))?)$");

    private final Path root;
    private final Function<Path, String> names;
    private final Set<Path> visited = new HashSet<>();
    private final List<Path> found = new ArrayList<>();
    private final List<Path> designs = new ArrayList<>();
    private final List<Path> tables = new ArrayList<>();
    private final List<String> passedOver = new ArrayList<>();

    FormulaFinder(Path root, Function<Path, String> names) {
        this.root = root;
        this.names = names;
    }

    /** The name without its DIMACS and compression endings. */
    static String stem(String fileName) {
        return ENDING.matcher(fileName).replaceFirst("");
    }

    /** In order, without hidden entries and the folder that macOS adds to zips. */
    static List<Path> visibleEntries(Path folder) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.filter(entry -> !String.valueOf(entry.getFileName()).matches("(?s)\\..*|__MACOSX"))
                    .sorted()
                    .toList();
        }
    }

    static boolean isDesign(Path file) {
        return DESIGN.matcher(file.toString()).find();
    }

    /** The formulas, or if there are none the circuit designs. */
    List<Path> find(Consumer<String> notices) {
        collect(root);
        if (!found.isEmpty()) {
            designs.forEach(design -> passOver(design, "a circuit design is read only where there are no formulas"));
        }
        Notices.listSome(passedOver, "files were passed over", notices);
        BadInputException.require(
                !found.isEmpty() || !designs.isEmpty(),
                names.apply(root) + ": holds no DIMACS files (.cnf or .dimacs)");
        return found.isEmpty() ? designs : found;
    }

    /** The files that may hold labels, once the formulas have been found. */
    List<Path> tables() {
        return tables;
    }

    private void collect(Path folder) {
        try {
            Path real = folder.toRealPath();
            boolean alias = !folder.equals(root) && Files.isSymbolicLink(folder) && real.startsWith(root.toRealPath());
            if (alias || !visited.add(real)) {
                passOver(folder, "it is a link to a folder that is read already");
                return;
            }
            for (Path entry : visibleEntries(folder)) {
                if (Files.isDirectory(entry)) {
                    collect(entry);
                } else if (!Files.exists(entry)) {
                    throw new BadInputException(names.apply(entry) + ": a broken link; mend or remove it");
                } else {
                    classify(entry);
                }
            }
        } catch (IOException e) {
            throw TextFiles.unreadable(names.apply(folder), e);
        }
    }

    private void classify(Path file) {
        String name = String.valueOf(file.getFileName());
        if (ENDING.matcher(name).find()) {
            found.add(file);
        } else if (isDesign(file)) {
            designs.add(file);
        } else if (Archive.ENDING.matcher(name).find()) {
            passOver(file, "an archive is read only when it is named itself");
        } else if (Files.isRegularFile(file) && LabelTables.mayBeOne(name) && !hasHeader(file)) {
            tables.add(file);
        } else if (Files.isRegularFile(file) && !name.matches("(?i)readme.*|.*\\.md")) {
            classifyByContent(file, name);
        }
    }

    private void classifyByContent(Path file, String name) {
        try {
            String start = firstWords(file);
            if (start.equalsIgnoreCase("p cnf") && !BACKUP.matcher(name).find()) {
                found.add(file);
            } else if (start.equalsIgnoreCase("p cnf")) {
                passOver(file, "it looks like a backup copy");
            } else if (start.matches("(?i)p \\w*(cnf|sat)\\w*")) {
                passOver(file, "it is '" + start + "', not 'p cnf'");
            } else if (name.matches("(?i).*\\.cnf\\.(7z|rar|lz|lz4|z)")) {
                passOver(file, "7z, rar, lzip, lz4 and .Z files are not read; unpack it first");
            } else if (start.matches("-?\\d+ -?\\d+")
                    && !UNRELATED.matcher(name).find()) {
                passOver(file, "it has no 'p cnf' header; name it .cnf if it is a formula");
            }
        } catch (IOException | BadInputException e) {
            passOver(file, e instanceof IOException failure ? TextFiles.describe(failure) : "it cannot be read");
        }
    }

    private static boolean hasHeader(Path file) {
        try {
            return firstWords(file).equalsIgnoreCase("p cnf");
        } catch (IOException | BadInputException e) {
            // Reading it as a table says what is wrong with it.
            return false;
        }
    }

    /** The first two words after any comments. */
    private static String firstWords(Path file) throws IOException {
        try (InputStream raw = Files.newInputStream(file);
                TokenScanner scanner = new TokenScanner(raw, file.toString())) {
            return scanner.nextToken() == TokenScanner.END ? "" : scanner.word() + " " + scanner.word();
        }
    }

    private void passOver(Path file, String reason) {
        passedOver.add(names.apply(file) + ": passed over: " + reason);
    }
}
