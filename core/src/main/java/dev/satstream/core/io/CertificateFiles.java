package dev.satstream.core.io;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Certificate;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Certificates beside a formula's file: a solver-style {@code .model}, or a {@code .drat} proof in text or binary. */
public final class CertificateFiles {
    private static final List<String> WITNESS_ENDINGS = List.of("model", "sol");
    private static final List<String> PROOF_ENDINGS = List.of("drat", "drup");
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
        try {
            Files.writeString(file, text.append(" 0\n"), US_ASCII);
        } catch (IOException e) {
            throw AtomicFiles.unwritable(file, e);
        }
    }

    /** Reads a certificate for a formula of so many variables, without checking it. Messages call the file by the name. */
    public static Certificate read(Path file, String name, Label label, int variables) {
        try (InputStream raw = Files.newInputStream(file);
                PushbackInputStream in = new PushbackInputStream(Compression.decompress(raw), BinaryDrat.HEAD)) {
            if (label == Label.UNSAT && BinaryDrat.matches(Compression.peek(in, BinaryDrat.HEAD))) {
                return refutation(BinaryDrat.lemmas(in, name), variables);
            }
            try (TokenScanner scanner = new TokenScanner(in, name)) {
                return label == Label.SAT ? witness(scanner, variables) : refutation(textLemmas(scanner), variables);
            }
        } catch (IOException e) {
            throw TextFiles.unreadable(name, e);
        }
    }

    /** A proof may bring in variables of its own. */
    private static Certificate refutation(int[] lemmas, int variables) {
        return new Certificate.Refutation(
                Formula.of(IntStream.of(lemmas).map(Math::abs).reduce(variables, Math::max), lemmas));
    }

    private static Certificate witness(TokenScanner scanner, int variables) throws IOException {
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
            return new Certificate.Witness(Assignment.ofLiterals(
                    variables, literals.build().filter(literal -> literal != 0).toArray()));
        } catch (BadInputException e) {
            throw new BadInputException(scanner.at(1, "" + e.getMessage()), e);
        }
    }

    /** Deletions are passed over: keeping a clause never makes a RUP step fail or a wrong proof pass. */
    private static int[] textLemmas(TokenScanner scanner) throws IOException {
        IntStream.Builder lemmas = IntStream.builder();

        boolean deleting = false;
        int literal = 0;
        for (int next = scanner.nextToken(); next != TokenScanner.END; next = scanner.nextToken()) {
            if (next == 'd' && literal == 0) {
                if (!scanner.word().equals("d")) {
                    throw scanner.refuse("expected a DRAT proof");
                }
                deleting = true;
                continue;
            }
            literal = scanner.literal();

            if (!deleting) {
                lemmas.add(literal);
            }
            deleting &= literal != 0;
        }
        if (literal != 0) {
            throw scanner.refuse("the last lemma has no closing 0");
        }
        return lemmas.build().toArray();
    }
}
