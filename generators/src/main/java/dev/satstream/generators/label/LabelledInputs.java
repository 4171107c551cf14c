package dev.satstream.generators.label;

import dev.satstream.core.Background;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.StopSignal;
import dev.satstream.core.io.FormulaTree;
import dev.satstream.generators.family.Draw;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.Predicate;

/**
 * The formulas of a user's files and pipes with their certificates, in the order in which they were read. Reading and solving go on in
 * the background, a bounded way ahead.
 */
public final class LabelledInputs implements AutoCloseable {
    private static final int AHEAD = 64;
    private static final Duration POLL = Duration.ofMillis(50);

    private final BlockingQueue<CompletableFuture<Optional<Labelled>>> queue = new ArrayBlockingQueue<>(AHEAD);
    private final StopSignal closed = new StopSignal();
    private final ForkJoinPool solvers = new ForkJoinPool();
    private final Job job;
    private final CompletableFuture<Void> reading;

    /** A certified formula, and where it was read. */
    public record Labelled(String name, Instance instance) {}

    /**
     * What to label.
     *
     * @param warnings told of irregular formulas, and of those that the solver gives up on
     * @param errors told of a formula that cannot be read, which does not stop the rest
     */
    public record Job(List<Path> paths, Labeller labeller, Consumer<String> warnings, Consumer<String> errors) {}

    /** Starts on the formulas that the filter accepts. */
    public LabelledInputs(Job job, Predicate<Formula> wanted) {
        this.job = job;
        reading = Background.run("read", () -> job.paths().forEach(path -> attempt(() -> read(path, wanted))));
    }

    private void read(Path path, Predicate<Formula> wanted) {
        try (FormulaTree tree = FormulaTree.open(path, job.warnings())) {
            tree.files()
                    .forEach(file -> attempt(() -> tree.readEach(
                            file,
                            job.warnings(),
                            (name, reader) -> attempt(() -> {
                                Formula formula = reader.get();
                                if (wanted.test(formula)) {
                                    submit(CompletableFuture.supplyAsync(() -> label(name, formula), solvers));
                                }
                            }))));
        }
    }

    private void attempt(Runnable work) {
        closed.check();
        try {
            work.run();
        } catch (BadInputException e) {
            job.errors().accept("" + e.getMessage());
        }
    }

    private void submit(CompletableFuture<Optional<Labelled>> result) {
        while (!Background.await(() -> queue.offer(result, POLL.toMillis(), TimeUnit.MILLISECONDS))) {
            closed.check();
        }
    }

    private Optional<Labelled> label(String name, Formula formula) {
        Optional<Labelled> result = job.labeller()
                .label(new Draw(formula))
                .map(job.labeller()::withTargets)
                .map(instance -> new Labelled(name, instance));
        if (result.isEmpty()) {
            job.warnings().accept(name + ": left out, since the solver gave up on it");
        }
        return result;
    }

    /** Hands over the formulas as they get ready, up to so many at a time, until the input ends. */
    public void forEachChunk(IntSupplier most, StopSignal stop, Consumer<List<Labelled>> visitor) {
        for (List<Labelled> chunk = next(most.getAsInt(), stop);
                !chunk.isEmpty();
                chunk = next(most.getAsInt(), stop)) {
            visitor.accept(chunk);
        }
        stop.check();
    }

    /** Waits for the next formula, and takes those that are ready after it. Empty once the input has ended. */
    private List<Labelled> next(int most, StopSignal stop) {
        List<Labelled> taken = new ArrayList<>();
        while (taken.size() < most) {
            stop.check();
            // Asked first, since the last formula may be queued in between.
            boolean ended = reading.isDone();
            CompletableFuture<Optional<Labelled>> head = queue.peek();
            if (head != null && Background.awaitQuietly(head, POLL)) {
                Background.join(queue.remove()).ifPresent(taken::add);
            } else if (!taken.isEmpty()) {
                break;
            } else if (head == null && ended) {
                Background.join(reading);
                break;
            } else if (head == null) {
                stop.sleep(POLL);
            }
        }
        return taken;
    }

    @Override
    public void close() {
        closed.request();
        solvers.shutdownNow();
    }
}
