package dev.satstream.core.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.BadInputException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.apache.commons.io.input.ReaderInputStream;

/** The one place that unwraps text input. Compression is told by content, and text is UTF-8 unless it has a byte-order mark. */
public final class TextFiles {

    private static final int MAX_SMALL_FILE = 64 << 20;

    private TextFiles() {}

    /** Whether the path is {@code -}, which stands for standard input. */
    public static boolean isStandardInput(Path file) {
        return file.toString().equals("-");
    }

    /** Opens a file, or standard input for {@code -}. */
    public static InputStream open(Path file) throws IOException {
        return isStandardInput(file) ? CloseShieldInputStream.wrap(System.in) : Files.newInputStream(file);
    }

    /** Reads a settings file or a profile. */
    public static String read(Path file) {
        return read(file, file.toString());
    }

    static String read(Path file, String name) {
        try (InputStream raw = open(file)) {
            return read(raw, name, MAX_SMALL_FILE);
        } catch (IOException e) {
            throw unreadable(name, e);
        }
    }

    /** The same for a stream, which messages call by the name. The limit is a whole number of MiB. */
    public static String read(InputStream raw, String name, int maxBytes) {
        try (InputStream in = unwrap(raw)) {
            byte[] bytes = in.readNBytes(maxBytes + 1);
            BadInputException.require(
                    bytes.length <= maxBytes, name + ": larger than the limit of " + (maxBytes >> 20) + " MiB");
            return new String(bytes, UTF_8);
        } catch (IOException e) {
            throw unreadable(name, e);
        }
    }

    /** The error for input that cannot be read. */
    public static BadInputException unreadable(String name, IOException cause) {
        return new BadInputException(name + ": " + describe(cause), cause);
    }

    /** An I/O failure in words; the JDK's messages often hold only the path. */
    public static String describe(IOException cause) {
        if (cause instanceof NoSuchFileException missing) {
            return missing.getFile() != null && Files.isSymbolicLink(Path.of(missing.getFile()))
                    ? "a broken link"
                    : "no such file or folder";
        }
        if (cause instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (cause instanceof FileAlreadyExistsException) {
            return "a file is in the way";
        }
        if (cause instanceof EOFException) {
            return "the data ends too early";
        }
        if (cause instanceof FileSystemException failure && failure.getReason() != null) {
            return failure.getReason();
        }
        return requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
    }

    /** The text as bytes in which ASCII stands for itself, with no byte-order mark. */
    public static InputStream unwrap(InputStream raw) throws IOException {
        BOMInputStream in = BOMInputStream.builder()
                .setInputStream(Compression.decompress(raw))
                .setByteOrderMarks(
                        ByteOrderMark.UTF_8,
                        ByteOrderMark.UTF_16LE,
                        ByteOrderMark.UTF_16BE,
                        ByteOrderMark.UTF_32LE,
                        ByteOrderMark.UTF_32BE)
                .get();
        return in.hasBOM()
                ? ReaderInputStream.builder()
                        .setReader(new InputStreamReader(in, in.getBOMCharsetName()))
                        .setCharset(UTF_8)
                        .get()
                : in;
    }
}
