package dev.satstream.core.io;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.stream.IntStream;

/**
 * The binary form of DRAT, which most solvers write by default. A step is {@code a} or {@code d}, then its literals, then
 * a zero byte. Literal ±v is the number 2v, plus 1 if it is negative, in groups of seven bits from the lowest up.
 */
final class BinaryDrat {
    /** How many bytes {@link #matches} wants to see. */
    static final int HEAD = 1 << 16;

    private BinaryDrat() {}

    /** A text proof may begin with a {@code d} too, but it has no zero byte. */
    static boolean matches(byte[] head) {
        return Compression.startsWith(head, 'a')
                || (Compression.startsWith(head, 'd')
                        && IntStream.range(0, head.length).anyMatch(i -> head[i] == 0));
    }

    /** The added clauses, each ended by 0. */
    static int[] lemmas(InputStream raw, String name) throws IOException {
        InputStream in = new BufferedInputStream(raw);
        IntStream.Builder lemmas = IntStream.builder();
        long step = 0;
        long literals = 0;
        for (int kind = in.read(); kind >= 0; kind = in.read()) {
            step++;
            if (kind != 'a' && kind != 'd') {
                throw refuse(name, step, "it begins with neither 'a' nor 'd'");
            }
            int literal;
            do {
                literal = literal(in, name, step);
                if (++literals > Formula.MAX_LITERALS) {
                    throw refuse(name, step, "more literals than the limit of " + Formula.MAX_LITERALS);
                }
                if (kind == 'a') {
                    lemmas.add(literal);
                }
            } while (literal != 0);
        }
        return lemmas.build().toArray();
    }

    private static int literal(InputStream in, String name, long step) throws IOException {
        long number = 0;
        for (int shift = 0; shift < Integer.SIZE; shift += 7) {
            int next = in.read();
            if (next < 0) {
                throw refuse(name, step, "the proof is cut short");
            }
            number |= (long) (next & 0x7F) << shift;
            if (next < 0x80 && number != 1 && number / 2 <= Formula.MAX_VARIABLES) {
                return (int) (number % 2 == 0 ? number / 2 : -(number / 2));
            }
            if (next < 0x80) {
                break;
            }
        }
        throw refuse(name, step, "a variable is outside 1 to " + Formula.MAX_VARIABLES);
    }

    private static BadInputException refuse(String name, long step, String cause) {
        return new BadInputException(name + ": step " + step + " of the binary proof: " + cause);
    }
}
