package dev.satstream.cli.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.satstream.cli.console.Terminal;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** Sends what a command prints to Python, in frames: a letter for the kind, the length in four bytes, and the content. */
public final class PipeTerminal extends Terminal {
    private final DataOutputStream frames;

    public PipeTerminal(OutputStream pipe) {
        super(System.out, System.err, true);
        frames = new DataOutputStream(new BufferedOutputStream(pipe, 1 << 16));
    }

    /** Binary results. This waits while the pipe is full, which paces a stream. */
    void data(List<byte[]> records) {
        send('R', records);
    }

    @Override
    public synchronized void resultPart(String text) {
        data(List.of(text.getBytes(UTF_8)));
    }

    @Override
    public synchronized void note(String line) {
        tell('N', line);
    }

    @Override
    public void warn(String line) {
        tell('W', line);
    }

    @Override
    public void error(String line) {
        tell('E', line);
    }

    @Override
    protected synchronized void status(String line) {
        tell('P', line);
    }

    @Override
    protected synchronized void clearStatus() {
        tell('P', "");
    }

    /** Ends the reply. */
    public void exit(int code) {
        tell('X', Integer.toString(code));
    }

    /** A service that logs must still stop in good order once Python has gone. */
    private void tell(char kind, String text) {
        try {
            send(kind, List.of(text.getBytes(UTF_8)));
        } catch (UncheckedIOException gone) {
            System.err.println(text);
        }
    }

    private synchronized void send(char kind, List<byte[]> contents) {
        try {
            for (byte[] content : contents) {
                frames.write(kind);
                frames.writeInt(content.length);
                frames.write(content);
            }
            frames.flush();
        } catch (IOException e) {
            throw new UncheckedIOException("Python has closed the pipe", e);
        }
    }
}
