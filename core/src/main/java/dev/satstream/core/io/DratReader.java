package dev.satstream.core.io;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.drat.DratProof;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Reads a DRAT proof up to its empty clause, as text or in the binary form that most solvers write by default. There a step
 * is {@code a} or {@code d}, then its literals, then a zero byte. Literal ±v is the number 2v, plus 1 if it is negative, in
 * groups of seven bits from the lowest up. For one proof.
 */
final class DratReader {
    private static final int HEAD = 1 << 16;

    private final String name;
    private final int maxLiterals;
    private final int maxSteps;
    // The checker makes a few copies of the literals, and needs some 60 bytes a step.
    private final ChunkedIntList literals = new ChunkedIntList(0.15);
    private final ChunkedIntList starts = new ChunkedIntList(0.03);
    private final BitSet deletions = new BitSet();
    private int firstNumber;
    private int variables;
    private int stepStart;
    private boolean ended;

    DratReader(String name) {
        this(name, Formula.MAX_LITERALS, Formula.MAX_CLAUSES);
    }

    DratReader(String name, int maxLiterals, int maxSteps) {
        this.name = name;
        this.maxLiterals = maxLiterals;
        this.maxSteps = maxSteps;
        starts.add(0);
    }

    /** Why the proof does not refute the formula; empty if it does. */
    Optional<String> flaw(InputStream raw, Formula formula) throws IOException {
        Optional<String> lrat = Optional.of("its proof is in LRAT, which is not read; have the solver write DRAT");
        // A step of LRAT begins with its own number, and those of the formula's clauses come first.
        BooleanSupplier isLrat = () -> firstNumber == formula.clauses() + 1
                || (firstNumber == formula.clauses() && firstNumber > formula.variables());
        try {
            Optional<String> flaw = read(raw).check(formula).flaw();
            return flaw.isPresent() && isLrat.getAsBoolean() ? lrat : flaw;
        } catch (BadInputException e) {
            if (isLrat.getAsBoolean()) {
                return lrat;
            }
            throw e;
        }
    }

    /** A last step that is cut short is left out, since the steps before it may be a whole proof. */
    DratProof read(InputStream raw) throws IOException {
        try (PushbackInputStream in = new PushbackInputStream(Compression.decompress(raw), HEAD)) {
            if (isBinary(Compression.peek(in, HEAD))) {
                readBinary(new BufferedInputStream(in));
            } else {
                readText(in);
            }
        }
        BadInputException.require(
                !literals.overflowed() && !starts.overflowed(),
                name + ": the proof does not fit in the Java heap; raise it, as in JAVA_OPTS=-Xmx8g");
        return new DratProof(
                Formula.wrap(variables, Arrays.copyOf(literals.toArray(), stepStart), starts.toArray()), deletions);
    }

    /** A text proof may begin with a {@code d} too, but it has no zero byte. */
    private static boolean isBinary(byte[] head) {
        return head.length > 0
                && (head[0] == 'a'
                        || (head[0] == 'd' && IntStream.range(0, head.length).anyMatch(i -> head[i] == 0)));
    }

    private void readText(InputStream in) throws IOException {
        try (TokenScanner scanner = new TokenScanner(in, name)) {
            while (!ended && scanner.nextToken() != TokenScanner.END) {
                int next = scanner.nextToken();
                if (literals.size() > stepStart || !Character.isLetter(next)) {
                    take(scanner.literal());
                    continue;
                }
                switch (scanner.word()) {
                    case "d" -> deletions.set(steps());
                    // A solver that prints its proof prints "o proof DRUP" and "s UNSATISFIABLE" among it.
                    case "o", "s" -> scanner.skipLine();
                    default -> throw scanner.refuse("expected a DRAT proof");
                }
            }
        }
    }

    private void readBinary(InputStream in) throws IOException {
        for (int kind = in.read(); kind >= 0 && !ended; kind = in.read()) {
            if (kind != 'a' && kind != 'd') {
                throw refuseBinary("it begins with neither 'a' nor 'd'");
            }
            deletions.set(steps(), kind == 'd');
            long number;
            do {
                number = number(in);
                if (number < 0) {
                    return;
                }
                take((int) (number % 2 == 0 ? number / 2 : -(number / 2)));
            } while (number != 0);
        }
    }

    /** Negative at the end of the input. */
    private long number(InputStream in) throws IOException {
        long number = 0;
        int next = 0x80;
        for (int shift = 0; shift < Integer.SIZE && next >= 0x80; shift += 7) {
            next = in.read();
            if (next < 0) {
                return -1;
            }
            number |= (long) (next & 0x7F) << shift;
        }
        if (next >= 0x80 || number == 1 || number / 2 > Formula.MAX_VARIABLES) {
            throw refuseBinary("a variable is outside 1 to " + Formula.MAX_VARIABLES);
        }
        return number;
    }

    private int steps() {
        return starts.size() - 1;
    }

    /** A literal, or the 0 that ends a step. */
    private void take(int literal) {
        if (literals.size() == 0) {
            firstNumber = literal;
        }
        if (literal != 0) {
            variables = Math.max(variables, Math.abs(literal));
            literals.add(literal);
        } else {
            ended = literals.size() == stepStart && !deletions.get(steps());
            stepStart = literals.size();
            starts.add(stepStart);
        }
        if (literals.size() > maxLiterals || steps() > maxSteps) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "%s: the proof is past the limit of %,d literals or %,d steps; trim it, or check it with drat-trim",
                    name,
                    maxLiterals,
                    maxSteps));
        }
    }

    private BadInputException refuseBinary(String cause) {
        return new BadInputException(name + ": step " + (steps() + 1) + " of the binary proof: " + cause);
    }
}
