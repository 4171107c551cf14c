package dev.satstream.core.io;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Reads and writes formulas in the DIMACS CNF format. */
public final class Dimacs {
    private Dimacs() {}

    /**
     * Reads a file, which may be compressed.
     *
     * @param warnings told of each irregularity that was read all the same
     * @throws BadInputException naming the file, the line and the cause
     */
    public static Formula read(Path file, Consumer<String> warnings) {
        try (InputStream in = Files.newInputStream(file)) {
            return read(in, file.toString(), warnings);
        } catch (IOException e) {
            throw TextFiles.unreadable(file.toString(), e);
        }
    }

    /** Reads a stream, which messages call by the given name. The caller closes it. */
    public static Formula read(InputStream in, String name, Consumer<String> warnings) {
        return read(in, name, TokenScanner.MAX_BYTES, warnings);
    }

    /** As above, for a stream that is refused once it unpacks to more than so many bytes. */
    public static Formula read(InputStream in, String name, long maxBytes, Consumer<String> warnings) {
        try (TokenScanner scanner = new TokenScanner(in, name, maxBytes)) {
            return new DimacsParser(scanner, warnings).parse();
        } catch (IOException e) {
            throw TextFiles.unreadable(name, e);
        }
    }

    /** Writes the header and one clause a line, with no comments and no blank lines. */
    public static void write(Formula formula, Path file) {
        write(formula, "", file);
    }

    /** With a comment above the header, unless it is empty. */
    public static void write(Formula formula, String comment, Path file) {
        write(
                comment.lines().map(line -> "c " + line + "\n").collect(Collectors.joining()) + "p cnf "
                        + formula.variables() + " " + formula.clauses() + "\n",
                formula,
                file);
    }

    static void write(String header, Formula clauses, Path file) {
        try (Writer out = Files.newBufferedWriter(file)) {
            StringBuilder text = new StringBuilder(header);
            for (int c = 0; c < clauses.clauses(); c++) {
                for (int p = clauses.start(c); p < clauses.end(c); p++) {
                    text.append(clauses.literal(p)).append(' ');
                }
                text.append("0\n");
                if (text.length() > 1 << 16) {
                    out.append(text);
                    text.setLength(0);
                }
            }
            out.append(text);
        } catch (IOException e) {
            throw AtomicFiles.unwritable(file, e);
        }
    }
}
