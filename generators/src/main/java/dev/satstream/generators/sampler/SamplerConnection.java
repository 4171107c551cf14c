package dev.satstream.generators.sampler;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.satstream.core.ChildProcess;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.Writer;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/** The lines to and from one running sampler. Closing it ends a read that waits. */
record SamplerConnection(
        Writer seeds,
        BufferedReader replies,
        Closeable end,
        @Nullable ChildProcess process) implements AutoCloseable {
    static SamplerConnection toProgram(String... words) {
        ChildProcess process = new ChildProcess(words);
        return new SamplerConnection(process.input(), process.output(), process::close, process);
    }

    static SamplerConnection toSocket(Path path) {
        SocketChannel channel = Uncheck.get(() -> SocketChannel.open(UnixDomainSocketAddress.of(path)));
        return new SamplerConnection(
                Channels.newWriter(channel, UTF_8),
                new BufferedReader(Channels.newReader(channel, UTF_8)),
                channel,
                null);
    }

    @Override
    public void close() {
        Uncheck.run(end::close);
    }
}
