package dev.satstream.core.io;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * The formula files behind one path that a user gave: a file, a folder, a zip or tar archive, or a pipe. An archive is
 * unpacked to a scratch folder, which is removed on closing.
 */
public final class FormulaTree implements AutoCloseable {
    private final String name;
    // The path on disk that messages call by the name.
    private Path base;
    private Path root;
    private List<Path> files;
    private List<Path> tables = List.of();
    private @Nullable InputStream raw;
    // A single formula, left open since a pipe cannot be read twice.
    private @Nullable InputStream formula;
    private @Nullable ScratchFolder scratch;

    private FormulaTree(Path given) {
        name = TextFiles.isStandardInput(given) ? "<stdin>" : given.toString();
        base = given;
        root = given;
        files = List.of(given);
    }

    /**
     * Finds the formulas, without reading them.
     *
     * @param given {@code -} for standard input
     * @param notices told of files that look like part of a benchmark, but are passed over
     */
    public static FormulaTree open(Path given, Consumer<String> notices) {
        return open(given, Archive.Limits.DEFAULT, notices);
    }

    static FormulaTree open(Path given, Archive.Limits limits, Consumer<String> notices) {
        FormulaTree tree = find(given, limits, notices);
        if (tree.hasDesigns()) {
            tree.close();
            throw new OnlyDesignsException(tree.name);
        }
        return tree;
    }

    /** Finds circuit designs in AIGER files, in the same places. */
    public static FormulaTree openDesigns(Path given, Consumer<String> notices) {
        FormulaTree tree = find(given, Archive.Limits.DEFAULT, notices);
        if (!tree.hasDesigns()) {
            tree.close();
            throw new BadInputException("designs and formulas cannot be profiled together, and " + tree.name
                    + " is no AIGER design; make two profiles, and mix them");
        }
        return tree;
    }

    private boolean hasDesigns() {
        return FormulaFinder.isDesign(files.get(0));
    }

    private static FormulaTree find(Path given, Archive.Limits limits, Consumer<String> notices) {
        FormulaTree tree = new FormulaTree(given);
        boolean opened = false;
        try {
            if (TextFiles.isStandardInput(given) || !Files.isDirectory(given)) {
                tree.openFile(given, limits);
            }
            if (tree.formula == null) {
                FormulaFinder finder = new FormulaFinder(tree.root, tree::name);
                tree.files = finder.find(notices);
                tree.tables = finder.tables();
            }
            opened = true;
            return tree;
        } catch (IOException e) {
            throw TextFiles.unreadable(tree.name, e);
        } catch (InvalidPathException e) {
            throw new BadInputException(
                    tree.name + ": holds a file name that this system cannot use: " + e.getReason(), e);
        } finally {
            if (!opened) {
                tree.close();
            }
        }
    }

    private void openFile(Path given, Archive.Limits limits) throws IOException {
        PushbackInputStream packed = new PushbackInputStream(TextFiles.open(given), 4);
        raw = packed;
        if (Compression.isZip(Compression.peek(packed, Compression.ZIP_SIGNATURE))) {
            if (!TextFiles.isStandardInput(given) && Files.isRegularFile(given)) {
                archive(limits).unpackZip(given);
            } else {
                archive(limits).unpackZip(packed);
            }
        } else {
            PushbackInputStream unpacked = new PushbackInputStream(Compression.decompress(packed), Archive.TAR_HEADER);
            raw = unpacked;
            if (!Archive.isTar(Compression.peek(unpacked, Archive.TAR_HEADER))) {
                formula = unpacked;
                return;
            }
            archive(limits).unpackTar(unpacked);
        }
        // An archive of one folder stands for that folder.
        List<Path> top = FormulaFinder.visibleEntries(base);
        root = top.size() == 1 && Files.isDirectory(top.get(0)) ? top.get(0) : base;
    }

    /** The folder takes the archive's name, which may give a label or a split, as in {@code test.tar.gz}. */
    private Archive archive(Archive.Limits limits) throws IOException {
        scratch = new ScratchFolder();
        String stem = folderName(base);
        base = scratch.path().resolve(stem.matches("\\.*") ? "archive" : stem);
        return new Archive(name, base, limits);
    }

    /** The name of a folder, or of the folder that an archive stands for. */
    public static String folderName(Path given) {
        return Archive.ENDING
                .matcher(String.valueOf(given.toAbsolutePath().normalize().getFileName()))
                .replaceFirst("");
    }

    /** The folder that the files lie in, or the single file. */
    public Path root() {
        return root;
    }

    /** In the order of their paths. */
    public List<Path> files() {
        return files;
    }

    /** The files beside the formulas that may hold their labels. */
    List<Path> tables() {
        return tables;
    }

    /** What messages call a file or folder of this tree, such as {@code b.zip/train/sat/1.cnf}. */
    public String name(Path file) {
        return file.equals(base) ? name : scratch == null ? file.toString() : name + "/" + base.relativize(file);
    }

    /** Reads one of the files. A pipe can be read only once. */
    public Formula read(Path file, Consumer<String> warnings) {
        try (InputStream in = formula != null ? formula : Files.newInputStream(file)) {
            return Dimacs.read(in, name(file), warnings);
        } catch (IOException e) {
            throw TextFiles.unreadable(name(file), e);
        }
    }

    /** Reads a file or pipe that may hold several formulas, each after its header. The visitor gets each one's name, and reads it at once. */
    public void readEach(Path file, Consumer<String> warnings, BiConsumer<String, Supplier<Formula>> visitor) {
        try (InputStream packed = formula != null ? formula : Files.newInputStream(file);
                InputStream in = TextFiles.unwrap(packed)) {
            DimacsSequence sequence = new DimacsSequence(in);
            long number = 1;
            do {
                String one = name(file) + (number == 1 ? "" : "#" + number);
                visitor.accept(one, () -> Dimacs.read(sequence, one, warnings));
                number++;
            } while (sequence.advance());
        } catch (IOException e) {
            throw TextFiles.unreadable(name(file), e);
        }
    }

    @Override
    public void close() {
        IOUtils.closeQuietly(raw);
        if (scratch != null) {
            scratch.close();
        }
    }
}
