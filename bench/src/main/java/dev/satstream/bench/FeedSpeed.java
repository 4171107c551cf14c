package dev.satstream.bench;

import static java.util.Objects.requireNonNull;

import com.sun.management.OperatingSystemMXBean;
import dev.satstream.core.StopSignal;
import dev.satstream.kafka.Topics;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.optimizer.OptimizerSettings;
import dev.satstream.pipeline.Pipeline;
import dev.satstream.producer.DatasetPublisher;
import dev.satstream.producer.benchmark.Benchmark;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.Profile;
import dev.satstream.trainer.checkpoint.RunFolder;
import dev.satstream.trainer.feed.FeedSettings;
import dev.satstream.trainer.loop.Budget;
import dev.satstream.trainer.loop.TrainSettings;
import dev.satstream.trainer.loop.Trainer;
import dev.satstream.web.ListenAddress;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.Stream;

/** Drives the pipeline of {@code run} into a step that takes no time, and names what bounds it. Arguments: BENCHMARK HOME SECONDS. */
public final class FeedSpeed {
    private static final int BATCH_SIZE = 256;

    // A thread or a machine that is busy for this share of the time is a bound.
    private static final double SATURATED = 0.75;

    /** The threads of one job, by their names. */
    private enum Stage {
        GENERATING("ForkJoinPool.*|satstream-producer"),
        SENDING("satstream-commit|kafka-producer.*"),
        BROKER("data-plane.*|kafka-scheduler.*|.*[Cc]oordinator.*|ExpirationReaper.*|TxnMarker.*"),
        FETCHING("satstream-feed"),
        DECODING_CHECKING_PACKING_AND_SCORING("satstream-host"),
        BATCHING("satstream-prefetch"),
        STEPPING("main"),
        THE_REST(".*");

        private final String threads;

        Stage(String threads) {
            this.threads = threads;
        }

        static Stage of(String thread) {
            return Stream.of(values())
                    .filter(stage -> thread.matches(stage.threads))
                    .findFirst()
                    .orElseThrow();
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', ' ');
        }
    }

    private record Worker(long id, Stage stage) {}

    /** Times are in nanoseconds. */
    private record Sample(long time, long formulas, long processTime, long pauses, Map<Worker, Long> threadTimes) {
        static Sample take(long formulas) {
            ThreadMXBean threads = ManagementFactory.getThreadMXBean();
            Map<Worker, Long> times = new HashMap<>();
            for (ThreadInfo thread : threads.dumpAllThreads(false, false, 0)) {
                times.put(
                        new Worker(thread.getThreadId(), Stage.of(thread.getThreadName())),
                        Math.max(0, threads.getThreadCpuTime(thread.getThreadId())));
            }
            return new Sample(
                    System.nanoTime(),
                    formulas,
                    ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class)
                            .getProcessCpuTime(),
                    1_000_000
                            * ManagementFactory.getGarbageCollectorMXBeans().stream()
                                    .mapToLong(GarbageCollectorMXBean::getCollectionTime)
                                    .sum(),
                    times);
        }
    }

    private FeedSpeed() {}

    public static void main(String[] arguments) {
        Benchmark benchmark = Benchmark.load(List.of(Path.of(arguments[0])), Benchmark.SOLVE_LIMIT, notice -> {});
        FormulaStream stream = FormulaStream.of(
                Profile.of(benchmark, Benchmark.SOLVE_LIMIT, notice -> {}), GeneratorSettings.DEFAULT, 0);
        Path home = Path.of(arguments[1]);
        TrainSettings settings = settings(Duration.ofSeconds(Long.parseLong(arguments[2])));
        // At half of the time, when the JVM is warm, and at its end.
        List<Sample> samples = new ArrayList<>();
        Trainer.Listener listener = Trainer.Listener.ofSteps((progress, share) -> {
            if (share.orElse(0) >= (samples.size() + 1) / 2.0) {
                samples.add(Sample.take(progress.instances()));
            }
        });
        try (Pipeline pipeline = new Pipeline("run", null, home, ListenAddress.local(0), new StopSignal());
                RunFolder folder = new RunFolder(home.resolve("run"))) {
            DatasetPublisher.publish(
                    pipeline.cluster(), benchmark, settings.datasets().get(0));
            pipeline.train(stream, new Trainer.Job(pipeline.cluster(), new IdleEngine(), settings, folder, listener));
        }
        print(samples.get(0), samples.get(1));
    }

    private static TrainSettings settings(Duration time) {
        ModelSettings model = Architecture.LPGNN_RECURRENT.defaults();
        OptimizerSettings usual = OptimizerSettings.defaults(model);
        return new TrainSettings(
                "feed",
                List.of("held-out"),
                model,
                null,
                new FeedSettings(
                        List.of(new FeedSettings.Source(Topics.ofRun("feed"), 1)),
                        FeedSettings.GPU_BATCH_EDGES,
                        FeedSettings.MAX_EDGES,
                        false,
                        null),
                0,
                new OptimizerSettings(
                        usual.method(),
                        BATCH_SIZE,
                        usual.learningRate(),
                        usual.weightDecay(),
                        usual.schedule(),
                        usual.patience()),
                new Budget(time, null),
                new TrainSettings.Intervals(Duration.ofSeconds(30), null, Duration.ofMinutes(1)));
    }

    private static void print(Sample first, Sample last) {
        double time = (double) (last.time - first.time);
        double formulas = (double) (last.formulas - first.formulas);
        Map<Stage, LongSummaryStatistics> stages = new EnumMap<>(Stage.class);
        last.threadTimes.forEach(
                (worker, total) -> stages.computeIfAbsent(worker.stage, absent -> new LongSummaryStatistics())
                        .accept(total - first.threadTimes.getOrDefault(worker, 0L)));
        long process = last.processTime - first.processTime;
        int cores = Runtime.getRuntime().availableProcessors();
        System.out.printf(
                Locale.ROOT,
                "%.0f formulas/s, with %.2f of %d cores busy%n",
                1e9 * formulas / time,
                process / time,
                cores);
        stages.forEach((stage, times) -> System.out.printf(
                Locale.ROOT,
                "%7.1f us a formula, busiest thread %3.0f%%  %s%n",
                times.getSum() / 1e3 / formulas,
                100 * times.getMax() / time,
                stage));
        long ofThreads = stages.values().stream()
                .mapToLong(LongSummaryStatistics::getSum)
                .sum();
        System.out.printf(
                Locale.ROOT,
                "%7.1f us a formula, %19s  the JVM's collector and compilers%n",
                (process - ofThreads) / 1e3 / formulas,
                "");
        Stage busiest = Collections.max(
                stages.keySet(),
                Comparator.comparingLong(
                        stage -> requireNonNull(stages.get(stage)).getMax()));
        // While the collector pauses them, the threads could do nothing.
        long paused = last.pauses - first.pauses;
        double running = time - (double) paused;
        String bound = (double) (process - paused) / running > SATURATED * cores
                ? "the cores"
                : (double) requireNonNull(stages.get(busiest)).getMax() / running > SATURATED
                        ? busiest.toString()
                        : "waiting, since neither the cores nor any thread is always busy; " + busiest
                                + " comes nearest";
        System.out.printf(
                Locale.ROOT,
                "the bound: %s, between the collector's pauses, which take %.0f%% of the time%n",
                bound,
                100 * paused / time);
    }
}
