package dev.satstream.core.io;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.apache.commons.compress.compressors.CompressorException;
import org.apache.commons.compress.compressors.CompressorStreamFactory;

/** Unpacks a stream, whatever its name. */
final class Compression {
    /** The usual endings of compressed files, as a regular expression. */
    static final String ENDINGS = "gz|bz2|xz|lzma|zst|zstd|zip";

    private static final Set<String> FORMATS = Set.of(
            CompressorStreamFactory.GZIP,
            CompressorStreamFactory.BZIP2,
            CompressorStreamFactory.XZ,
            CompressorStreamFactory.LZMA,
            CompressorStreamFactory.ZSTANDARD);
    private static final byte[] LZMA_START = {0x5D, 0};
    static final int ZIP_SIGNATURE = 4;
    // Always enough for "xz -9", and never so much that a forged header could exhaust the heap.
    private static final int MAX_DICTIONARY_KIB =
            (int) Math.min(2 << 20, Math.max(96 << 10, Runtime.getRuntime().maxMemory() / 8 / 1024));

    private Compression() {}

    /** The unpacked bytes, or the stream's own if it is not compressed. A zip file must hold just one file. */
    static InputStream decompress(InputStream raw) throws IOException {
        PushbackInputStream packed = new PushbackInputStream(raw, ZIP_SIGNATURE) {
            // The buffer asks this after a short read, and Java's stream of a named pipe would throw.
            @Override
            public int available() {
                return 0;
            }
        };
        byte[] head = peek(packed, ZIP_SIGNATURE);
        if (isZip(head)) {
            return new OnlyEntry(packed);
        }
        InputStream in = new BufferedInputStream(packed);
        try {
            CompressorStreamFactory factory = new CompressorStreamFactory(true, MAX_DICTIONARY_KIB);
            // The library does not know LZMA with a dictionary below 64 KiB.
            return Arrays.mismatch(head, LZMA_START) == LZMA_START.length
                    ? factory.createCompressorInputStream(CompressorStreamFactory.LZMA, in)
                    : factory.createCompressorInputStream(in, FORMATS);
        } catch (CompressorException e) {
            // The library reports plain text by an exception with no cause.
            if (e.getCause() instanceof IOException damage) {
                throw damage;
            }
            return in;
        }
    }

    static boolean isZip(byte[] head) {
        return ZipArchiveInputStream.matches(head, head.length);
    }

    static byte[] peek(PushbackInputStream in, int bytes) throws IOException {
        byte[] head = in.readNBytes(bytes);
        in.unread(head);
        return head;
    }

    /** The one file of a zip. It fails at its end if there is another, which would otherwise go unread. */
    private static final class OnlyEntry extends ZipInputStream {
        private boolean inFile;

        OnlyEntry(InputStream in) throws IOException {
            super(in, StandardCharsets.ISO_8859_1);
            inFile = nextFile();
        }

        private boolean nextFile() throws IOException {
            ZipEntry entry;
            do {
                entry = getNextEntry();
            } while (entry != null && (entry.isDirectory() || entry.getName().startsWith("__MACOSX/")));
            return entry != null;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            int count = super.read(buffer, offset, length);
            // Moving on to the next entry calls this method again.
            if (count < 0 && inFile) {
                inFile = false;
                if (nextFile()) {
                    throw new IOException("the zip holds several files; name it by itself, or unpack it");
                }
            }
            return count;
        }
    }
}
