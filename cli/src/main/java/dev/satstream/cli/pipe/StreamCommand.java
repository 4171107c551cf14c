package dev.satstream.cli.pipe;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.cli.console.BaseCommand;
import dev.satstream.cli.console.Terminal;
import dev.satstream.cli.options.ProfileOptions;
import dev.satstream.core.Background;
import dev.satstream.core.BadInputException;
import dev.satstream.producer.StreamRecords;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.StreamIdentity;
import dev.satstream.schemas.registry.WireFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Says which stream the options give, and then sends one reader's share of its records. */
@Command(name = "generate")
final class StreamCommand extends BaseCommand {
    // A chunk is sent as a whole, so it must not keep its first formula waiting.
    private static final long CHUNK_NANOS = 20_000_000;
    private static final int MAX_CHUNK = 256;

    @Mixin
    ProfileOptions profile;

    @Option(names = "--threads")
    @Nullable
    Integer threads;

    @Mixin
    Share share;

    private final PipeTerminal pipe;

    StreamCommand(PipeTerminal pipe) {
        this.pipe = pipe;
    }

    @Override
    protected int execute() {
        int workers = requireNonNullElse(threads, Runtime.getRuntime().availableProcessors());
        BadInputException.require(workers >= 1 && workers <= 1024, "--threads must be from 1 to 1024");
        FormulaStream stream = profile.stream(terminal);
        StreamIdentity identity = stream.identity();
        terminal.result(Terminal.object()
                .put("profile", identity.profile())
                .put("generator", identity.generator())
                .put("revision", identity.revision())
                .put("seed", identity.seed())
                .put("is_resized", identity.isResized()));
        ForkJoinPool pool = new ForkJoinPool(workers);
        try {
            send(new StreamRecords(stream), pool);
        } finally {
            pool.shutdown();
        }
        profile.report(terminal);
        return 0;
    }

    private void send(StreamRecords records, ForkJoinPool pool) {
        PrimitiveIterator.OfLong indices = share.indices().iterator();
        int size = 1;
        while (indices.hasNext()) {
            List<Long> chunk = new ArrayList<>();
            while (chunk.size() < size && indices.hasNext()) {
                chunk.add(indices.next());
            }
            long began = System.nanoTime();
            List<byte[]> encoded = Background.join(CompletableFuture.supplyAsync(
                    () -> chunk.parallelStream()
                            .map(records::get)
                            .map(WireFormat::unframed)
                            .toList(),
                    pool));
            size = Math.max(
                    pool.getParallelism(),
                    System.nanoTime() - began < CHUNK_NANOS ? Math.min(MAX_CHUNK, 2 * size) : size / 2);
            pipe.data(encoded);
        }
    }
}
