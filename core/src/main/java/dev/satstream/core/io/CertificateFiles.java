package dev.satstream.core.io;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Certificate;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** Certificates beside a formula's file: a solver-style {@code .model}, or a text {@code .drat} proof. */
public final class CertificateFiles {
    private static final int LITERALS_PER_LINE = 16;

    private CertificateFiles() {}

    /** Where the certificate of the given label lies for a formula's file. */
    public static Path beside(Path formulaFile, Label label) {
        return formulaFile.resolveSibling(FormulaFiles.stem(formulaFile) + (label == Label.SAT ? ".model" : ".drat"));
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
        try {
            Files.writeString(file, text.append(" 0\n"), US_ASCII);
        } catch (IOException e) {
            throw AtomicFiles.unwritable(file, e);
        }
    }

    /** Reads a certificate for a formula of so many variables. It is not checked here. */
    public static Certificate read(Path file, Label label, int variables) {
        try (InputStream in = Files.newInputStream(file)) {
            TokenScanner scanner = new TokenScanner(in, file.toString());
            return label == Label.SAT ? witness(scanner, variables) : refutation(scanner, variables);
        } catch (IOException e) {
            throw TextFiles.unreadable(file.toString(), e);
        }
    }

    private static Certificate witness(TokenScanner scanner, int variables) throws IOException {
        IntStream.Builder literals = IntStream.builder();
        for (int next = scanner.nextToken(); next != TokenScanner.END; next = scanner.nextToken()) {
            if (next == 's' || next == 'S' || next == 'v') {
                String word = scanner.word();
                if (!word.equals("v")
                        && !word.equals("SAT")
                        && !(word.equals("s") && scanner.word().equals("SATISFIABLE"))) {
                    throw scanner.refuse("expected 's SATISFIABLE' or a 'v' line");
                }
            } else {
                literals.add(scanner.literal());
            }
        }
        try {
            return new Certificate.Witness(Assignment.ofLiterals(
                    variables, literals.build().filter(literal -> literal != 0).toArray()));
        } catch (BadInputException e) {
            throw new BadInputException(scanner.at(1, "" + e.getMessage()), e);
        }
    }

    /** Deletions are passed over: keeping a clause never makes a RUP step fail or a wrong proof pass. */
    private static Certificate refutation(TokenScanner scanner, int variables) throws IOException {
        IntStream.Builder lemmas = IntStream.builder();
        int highest = variables;
        boolean deleting = false;
        int literal = 0;
        for (int next = scanner.nextToken(); next != TokenScanner.END; next = scanner.nextToken()) {
            if (next == 'd' && literal == 0) {
                if (!scanner.word().equals("d")) {
                    throw scanner.refuse("expected a text DRAT proof");
                }
                deleting = true;
                continue;
            }
            literal = scanner.literal();
            highest = Math.max(highest, Math.abs(literal));
            if (!deleting) {
                lemmas.add(literal);
            }
            deleting &= literal != 0;
        }
        if (literal != 0) {
            throw scanner.refuse("the last lemma has no closing 0");
        }
        return new Certificate.Refutation(Formula.of(highest, lemmas.build().toArray()));
    }
}
