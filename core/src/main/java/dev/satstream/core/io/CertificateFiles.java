package dev.satstream.core.io;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Certificate;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.drat.DratProof;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;

/** Certificates beside a formula's file: a solver-style {@code .model}, or a {@code .drat} proof in text or binary. */
public final class CertificateFiles {
    private static final List<String> WITNESS_ENDINGS = List.of("model", "sol");
    // The last is found only to be told that it is not read.
    private static final List<String> PROOF_ENDINGS = List.of("drat", "drup", "lrat");
    /** The endings of both kinds, as a regular expression. */
    static final String ENDINGS = String.join("|", WITNESS_ENDINGS) + "|" + String.join("|", PROOF_ENDINGS);

    private static final int LITERALS_PER_LINE = 16;

    private CertificateFiles() {}

    /** Where the certificate of the given label is written for a formula's file. */
    public static Path beside(Path formulaFile, Label label) {
        return candidates(formulaFile, label).findFirst().orElseThrow();
    }

    /** The certificate that lies beside a formula's file: {@code a.drat} or {@code a.cnf.drat}, compressed or not. */
    public static Optional<Path> find(Path formulaFile, Label label) {
        return candidates(formulaFile, label)
                .filter(file -> Files.exists(file, LinkOption.NOFOLLOW_LINKS))
                .findFirst();
    }

    private static Stream<Path> candidates(Path formulaFile, Label label) {
        String name = String.valueOf(formulaFile.getFileName());
        return Stream.of(FormulaFinder.stem(name), name)
                .flatMap(stem -> (label == Label.SAT ? WITNESS_ENDINGS : PROOF_ENDINGS)
                        .stream().map(ending -> stem + "." + ending))
                .flatMap(plain -> Stream.concat(
                        Stream.of(plain),
                        Stream.of(Compression.ENDINGS.split("\\|")).map(ending -> plain + "." + ending)))
                .map(formulaFile::resolveSibling);
    }

    public static void write(Certificate certificate, Path file) {
        if (certificate instanceof Certificate.Refutation refutation) {
            Dimacs.write("", refutation.lemmas(), file);
            return;
        }
        int[] literals = ((Certificate.Witness) certificate).assignment().literals();
        StringBuilder text = new StringBuilder("s SATISFIABLE\nv");
        for (int i = 0; i < literals.length; i++) {
            text.append(i > 0 && i % LITERALS_PER_LINE == 0 ? "\nv " : " ").append(literals[i]);
        }
        InstanceFolder.writeText(file, text.append(" 0\n"));
    }

    /** Why the certificate in a file does not prove the label; empty if it does. Messages call the file by the name. */
    public static Optional<String> flaw(Path file, String name, Label label, Formula formula) {
        try (InputStream in = Files.newInputStream(file)) {
            return label == Label.SAT
                    ? new Certificate.Witness(witness(in, name, formula.variables())).flaw(formula)
                    : new DratReader(name).flaw(in, formula);
        } catch (IOException e) {
            throw TextFiles.unreadable(name, e);
        }
    }

    public static DratProof proof(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return new DratReader("the solver's proof").read(in);
        } catch (IOException e) {
            throw TextFiles.unreadable(file.toString(), e);
        }
    }

    /** From a program's {@code v} lines. */
    public static Assignment witness(String text, String name, int variables) {
        return Uncheck.get(() -> witness(new ByteArrayInputStream(text.getBytes(US_ASCII)), name, variables));
    }

    static Assignment witness(InputStream in, String name, int variables) throws IOException {
        try (TokenScanner scanner = new TokenScanner(in, name)) {
            return witness(scanner, variables);
        }
    }

    private static Assignment witness(TokenScanner scanner, int variables) throws IOException {
        IntStream.Builder literals = IntStream.builder();
        for (int next = scanner.nextToken(); next != TokenScanner.END; next = scanner.nextToken()) {
            if (Character.isLetter(next)) {
                String word = scanner.word();
                // Solvers begin with "s SATISFIABLE", "SAT" or "sat".
                if (!word.matches("(?i)v|s|sat|satisfiable")) {
                    throw scanner.refuse("expected 'sat', 's SATISFIABLE' or a 'v' line, but found '" + word + "'");
                }
            } else {
                literals.add(scanner.literal());
            }
        }
        try {
            return Assignment.ofLiterals(
                    variables, literals.build().filter(literal -> literal != 0).toArray());
        } catch (BadInputException e) {
            throw new BadInputException(scanner.at(1, "" + e.getMessage()), e);
        }
    }
}
