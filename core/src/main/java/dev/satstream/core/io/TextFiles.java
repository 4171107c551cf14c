package dev.satstream.core.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.BadInputException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.apache.commons.io.input.ReaderInputStream;

/** The one place that unwraps text input. Compression and encoding are told by content, never by name. */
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

    /** Reads a settings file or a profile. Bytes that are not UTF-8 are taken as Windows-1252. */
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
            String text = new String(bytes, UTF_8);
            return Arrays.equals(text.getBytes(UTF_8), bytes)
                    ? text
                    : new String(bytes, Charset.forName("windows-1252"));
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
        return decode(Compression.decompress(raw));
    }

    static InputStream decode(InputStream raw) throws IOException {
        PushbackInputStream in = new PushbackInputStream(raw, 8);
        byte[] head = Compression.peek(in, 4);
        if (Compression.startsWith(head, 0xEF, 0xBB, 0xBF)) {
            in.skipNBytes(3);
            return in;
        }
        if (head.length < 4) {
            return in;
        }
        Charset charset;
        if (Compression.startsWith(head, 0xFF, 0xFE, 0, 0) || Compression.startsWith(head, 0, 0, 0xFE, 0xFF)) {
            charset = Charset.forName("UTF-32");
        } else if (Compression.startsWith(head, 0xFF, 0xFE) || Compression.startsWith(head, 0xFE, 0xFF)) {
            charset = StandardCharsets.UTF_16;
        } else if ((head[0] == 0) != (head[1] == 0)) {
            // UTF-16 without a mark: the first character is ASCII, so one of its bytes is zero.
            charset = head[0] == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
        } else {
            return in;
        }
        return ReaderInputStream.builder()
                .setReader(new InputStreamReader(in, charset))
                .setCharset(UTF_8)
                .get();
    }
}
