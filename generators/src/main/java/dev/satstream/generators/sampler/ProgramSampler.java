package dev.satstream.generators.sampler;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.ChildProcess;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.core.io.CertificateFiles;
import dev.satstream.core.io.Dimacs;
import dev.satstream.generators.family.Draw;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Deque;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.Uncheck;

/**
 * A user's own generator. A command with {@code {seed}} in it is run once for each formula. Any other sampler stays alive: it reads
 * a seed on each line, and answers with a formula in DIMACS, any {@code v} lines of a witness, and the line {@code end}. Lines that
 * begin with {@code error} take the place of a formula. Each thread that draws has a sampler of its own.
 */
public final class ProgramSampler implements Sampler {
    private static final String SEED = "{seed}";
    // Every seed fits a signed 32-bit integer. Those below this one are kept for benchmarks.
    private static final int FIRST_STREAM_SEED = 1 << 26;
    private static final int TRIES_IF_KILLED = 3;
    private static final Pattern FUNCTION = Pattern.compile("(.+\\.py|[\\w.]+):(\\w+)");
    // How the Python package offers a function that lives in its own process.
    private static final Pattern SOCKET = Pattern.compile("python-socket (\\S+) (.+)");

    private final String name;
    private final Duration timeLimit;
    private final boolean staysAlive;
    private final IntFunction<SamplerConnection> start;
    private final Deque<SamplerConnection> idle = new ConcurrentLinkedDeque<>();
    private final Set<SamplerConnection> open = ConcurrentHashMap.newKeySet();
    private volatile boolean isClosed;

    /** From a command line, or a Python function as {@code file.py:name} or {@code module:name}. The time is for one formula. */
    public ProgramSampler(String given, Duration timeLimit) {
        this.timeLimit = timeLimit;
        Matcher function = FUNCTION.matcher(given);
        Matcher socket = SOCKET.matcher(given);
        name = socket.matches() ? socket.group(1) : given;
        staysAlive = !given.contains(SEED);
        if (socket.matches()) {
            start = seed -> SamplerConnection.toSocket(Path.of(socket.group(2)));
        } else if (staysAlive && function.matches()) {
            String python = requireNonNullElse(System.getenv("SATSTREAM_PYTHON"), "python3");
            String program = Uncheck.get(() -> IOUtils.resourceToString("/_sampler_protocol.py", UTF_8));
            start = seed -> SamplerConnection.toProgram(python, "-c", program, function.group(1), function.group(2));
        } else {
            start = seed -> SamplerConnection.toProgram("sh", "-c", given.replace(SEED, Integer.toString(seed)));
        }
    }

    @Override
    public Supplier<Draw> draws(Rng rng, boolean forBenchmark) {
        return () -> draw(
                forBenchmark
                        ? rng.nextInt(FIRST_STREAM_SEED)
                        : FIRST_STREAM_SEED + rng.nextInt(Integer.MAX_VALUE - FIRST_STREAM_SEED));
    }

    /** Refuses a sampler that answers a seed differently the second time, since its stream could neither be shared nor resumed. */
    public ProgramSampler checked() {
        int seed = FIRST_STREAM_SEED;
        Formula first = draw(seed).formula();
        // Another seed in between shows a sampler that keeps a state.
        draw(seed + 1);
        if (!draw(seed).formula().equals(first)) {
            throw failure(
                    seed,
                    "gave two different formulas; it must take all its randomness from the seed, and keep no state");
        }
        return this;
    }

    /** A sampler that was killed is started again, and asked for the same seed. */
    private Draw draw(int seed) {
        for (int tries = 1; ; tries++) {
            SamplerConnection connection = requireNonNullElseGet(idle.pollFirst(), () -> connect(seed));
            CompletableFuture<Boolean> inTime = new CompletableFuture<Boolean>()
                    .completeOnTimeout(false, timeLimit.toMillis(), TimeUnit.MILLISECONDS);
            CompletableFuture<Void> closing = inTime.thenAccept(answered -> {
                if (!answered) {
                    connection.close();
                }
            });
            Reply reply = ask(connection, seed);
            ChildProcess process = connection.process();
            int exitCode = process == null || (staysAlive && reply.hasEnded) ? 0 : process.exitCode();
            boolean isWhole = staysAlive ? reply.hasEnded : exitCode == 0;
            if (!inTime.complete(true)) {
                closing.join();
                throw failure(
                        seed,
                        "gave no answer in " + timeLimit.toMillis() / 1000.0 + " s"
                                + (staysAlive && process != null
                                        ? "; it must print 'end' after each formula, and flush its output"
                                        : ""),
                        Setting.SAMPLER_TIME);
            }
            release(connection, isWhole && staysAlive);
            if (isWhole) {
                return parse(reply, seed);
            } else if (isClosed) {
                throw new CancellationException("the sampler was closed");
            } else if (process == null || !process.wasKilled() || tries == TRIES_IF_KILLED) {
                throw failure(
                        seed,
                        process == null
                                ? "has gone"
                                : process.describeEnd()
                                        + (exitCode == 0
                                                ? "\nPut " + SEED + " into a command that prints one formula and ends."
                                                : ""));
            }
        }
    }

    private SamplerConnection connect(int seed) {
        SamplerConnection connection = start.apply(seed);
        open.add(connection);
        return connection;
    }

    private void release(SamplerConnection connection, boolean isUsable) {
        if (isUsable && !isClosed) {
            idle.addFirst(connection);
        } else {
            open.remove(connection);
            connection.close();
        }
    }

    /** The lines of one answer, by their kind. */
    private static final class Reply {
        final StringBuilder formula = new StringBuilder();
        final StringBuilder witness = new StringBuilder();
        final StringBuilder error = new StringBuilder();
        boolean hasEnded;

        void add(String line) {
            hasEnded = line.strip().equals("end");
            if (line.startsWith("error")) {
                error.append('\n').append(line.replaceFirst("error:? ?", ""));
            } else if (!hasEnded) {
                (line.startsWith("v") || line.startsWith("s ") ? witness : formula)
                        .append(line)
                        .append('\n');
            }
        }
    }

    private Reply ask(SamplerConnection connection, int seed) {
        Reply reply = new Reply();
        try {
            if (staysAlive) {
                connection.seeds().append(seed + "\n").flush();
            } else {
                connection.seeds().close();
            }
            for (String line; !reply.hasEnded && (line = connection.replies().readLine()) != null; ) {
                reply.add(line);
            }
        } catch (IOException gone) {
            // The reply has no end, and the caller says how the sampler ended.
        }
        return reply;
    }

    private Draw parse(Reply reply, int seed) {
        if (!reply.error.isEmpty()) {
            throw failure(seed, "failed:" + reply.error);
        }
        try {
            Formula formula = Dimacs.read(
                    new ByteArrayInputStream(reply.formula.toString().getBytes(UTF_8)), "its output", warning -> {});
            if (reply.witness.isEmpty()) {
                return new Draw(formula);
            }
            Assignment witness = CertificateFiles.witness(reply.witness.toString(), "its witness", formula.variables());
            Instance.satisfiedBy(formula, witness).flaw().ifPresent(flaw -> {
                throw new BadInputException(flaw);
            });
            return new Draw(formula, witness);
        } catch (BadInputException e) {
            throw failure(seed, "gave a bad answer: " + e.getMessage());
        }
    }

    private BadSettingException failure(int seed, String problem, Setting... settings) {
        return new BadSettingException("for the seed " + seed + ", the sampler '" + name + "' " + problem, settings);
    }

    /** Ends all that it has started. */
    public void close() {
        isClosed = true;
        open.forEach(SamplerConnection::close);
    }
}
