package dev.satstream.core.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.io.input.CloseShieldInputStream;

/** Splits DIMACS-like text into numbers and words, and knows the line for error messages. */
final class TokenScanner implements AutoCloseable {
    static final int END = -1;
    static final long MAX_BYTES = 1L << 30;
    private static final int MAX_WORD = 40;

    private final InputStream in;
    private final String name;
    private final long maxBytes;
    private final byte[] buffer = new byte[1 << 15];
    private int position;
    private int limit;
    private long bytes;
    private long line = 1;

    TokenScanner(InputStream raw, String name) throws IOException {
        this(raw, name, MAX_BYTES);
    }

    TokenScanner(InputStream raw, String name, long maxBytes) throws IOException {
        this.maxBytes = maxBytes;
        this.in = TextFiles.unwrap(CloseShieldInputStream.wrap(raw));
        this.name = name;
    }

    long line() {
        return line;
    }

    /** Skips white space and comments, and returns the first byte of the next token without taking it. */
    int nextToken() throws IOException {
        while (true) {
            int next = peek();
            if (next > ' ' && next != 'c' && next != 'C') {
                return next;
            }
            if (next == '\n' || next == '\r') {
                position++;
                line++;
                if (next == '\r' && peek() == '\n') {
                    position++;
                }
            } else if (isBlank(next)) {
                position++;
            } else if (next > ' ') {
                skipLine();
            } else {
                return next;
            }
        }
    }

    /** Takes the next word of this line; empty at its end. */
    String word() throws IOException {
        while (isBlank(peek())) {
            position++;
        }
        ByteArrayOutputStream word = new ByteArrayOutputStream();
        while (!endsToken(peek()) && word.size() < MAX_WORD) {
            word.write(buffer[position++]);
        }
        return word.toString(UTF_8).replaceAll("[\\p{Cntrl}\\p{Cf}]", "?");
    }

    /** Takes a literal or a 0. A comment may follow it without a space. */
    int literal() throws IOException {
        int sign = peek();
        boolean signed = sign == '-' || sign == '+';
        position += signed ? 1 : 0;
        int value = -1;
        int next = peek();
        while (next >= '0' && next <= '9') {
            value = Math.max(value, 0) * 10 + next - '0';
            if (value > Formula.MAX_VARIABLES) {
                throw refuse("a variable above the limit of " + Formula.MAX_VARIABLES);
            }
            position++;
            next = peek();
        }
        if (value < (signed ? 1 : 0) || !(endsToken(next) || next == 'c')) {
            String token = (signed ? Character.toString(sign) : "")
                    + (value < 0 ? "" : value)
                    + (endsToken(next) ? "" : word());
            throw refuse("not a literal: " + token + hint(token));
        }
        return sign == '-' ? -value : value;
    }

    private static String hint(String token) {
        if (token.matches("x-?\\d*")) {
            return " (XOR clauses are not CNF)";
        }
        if (token.contains("?") || token.contains("\uFFFD")) {
            return " (text must be UTF-8 or have a byte-order mark, and only gzip, bzip2, xz, lzma and zstd are unpacked)";
        }
        if (token.equals("a") || token.equals("e")) {
            return " (QDIMACS quantifiers are not CNF)";
        }
        return token.equals("h") ? " (WCNF is not CNF)" : "";
    }

    BadInputException refuse(String cause) {
        return new BadInputException(at(line, cause));
    }

    String at(long atLine, String message) {
        return name + ":" + atLine + ": " + message;
    }

    void skipLine() throws IOException {
        while (peek() != END) {
            for (int p = position; p < limit; p++) {
                if (buffer[p] == '\n' || buffer[p] == '\r') {
                    position = p;
                    return;
                }
            }
            position = limit;
        }
    }

    // 0x1A is the end mark of DOS text files.
    private static boolean isBlank(int next) {
        return next == ' ' || next == '\t' || next == '\f' || next == 0x0B || next == 0x1A;
    }

    private static boolean endsToken(int next) {
        return isBlank(next) || next == '\n' || next == '\r' || next == END;
    }

    private int peek() throws IOException {
        return position < limit ? buffer[position] & 0xFF : refill();
    }

    private int refill() throws IOException {
        position = 0;
        limit = in.readNBytes(buffer, 0, buffer.length);
        bytes += limit;
        if (bytes > maxBytes) {
            throw refuse("more text than the limit of " + (maxBytes == MAX_BYTES ? "1 GiB" : maxBytes + " bytes"));
        }
        return limit == 0 ? END : buffer[0] & 0xFF;
    }

    /** Frees the decompressor, whose memory may be native. The stream that was given stays open. */
    @Override
    public void close() throws IOException {
        in.close();
    }
}
