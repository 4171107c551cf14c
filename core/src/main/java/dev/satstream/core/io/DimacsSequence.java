package dev.satstream.core.io;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** A stream of several formulas, of which it reads as one at a time: it seems to end before each further header. Not thread-safe. */
final class DimacsSequence extends InputStream {
    private final InputStream in;
    private final byte[] buffer = new byte[1 << 16];
    private int position;
    private int size;
    private boolean atLineStart = true;
    private boolean hasHeader;

    DimacsSequence(InputStream in) {
        this.in = in;
    }

    /** Passes over what is left of this formula, and says whether another follows. */
    boolean advance() throws IOException {
        transferTo(OutputStream.nullOutputStream());
        hasHeader = false;
        return position < size;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        if (position >= size) {
            position = 0;
            size = in.read(buffer);
        }
        int count = 0;
        while (count < length && position < size && take(buffer[position])) {
            target[offset + count++] = buffer[position++];
        }
        return count == 0 && length > 0 ? -1 : count;
    }

    private boolean take(byte next) {
        if (atLineStart && (next == 'p' || next == 'P')) {
            if (hasHeader) {
                return false;
            }
            hasHeader = true;
        }
        // The bytes of a byte-order mark are negative.
        atLineStart = next == '\n' || next == '\r' || (atLineStart && (next == ' ' || next == '\t' || next < 0));
        return true;
    }
}
