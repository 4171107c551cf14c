package dev.satstream.bench;

import com.sun.management.OperatingSystemMXBean;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.model.network.Architecture;
import dev.satstream.model.network.Model;
import dev.satstream.model.network.ModelSettings;
import dev.satstream.model.optimizer.Adam;
import dev.satstream.model.optimizer.OptimizerSettings;
import dev.satstream.model.tensor.Engine;
import dev.satstream.pipeline.EngineChoice;
import dev.satstream.pipeline.experiments.GeneratorSpeed;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The two engines on the same weights and formulas. */
final class EngineReport {
    private static final int BATCH = 16;
    private static final OperatingSystemMXBean SYSTEM =
            ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    private static final FormulaStream EASY = FormulaStream.of(
            GeneratorSpeed.threeSat(IntStream.rangeClosed(10, 40).toArray()), GeneratorSettings.DEFAULT, 0);

    private EngineReport() {}

    private static List<Instance> batch(int step) {
        return LongStream.range((long) BATCH * step, BATCH * (step + 1L))
                .mapToObj(EASY::get)
                .map(CompactFormula::of)
                .toList();
    }

    /** UNSAT, so that no search ends early. */
    private static Instance unsat(int variables) {
        return FormulaStream.of(GeneratorSpeed.threeSat(variables).withSatShare(0), GeneratorSettings.DEFAULT, 0)
                .get(0);
    }

    /** Medians of wall and processor seconds, after a warm-up that lets the compiler finish. */
    private record Time(double wall, double processor) {
        static Time of(Runnable work, double warmUpSeconds) {
            for (double spent = 0; spent < warmUpSeconds; ) {
                spent += Bench.seconds(work);
            }
            List<Time> times = Stream.generate(() -> once(work)).limit(3).toList();
            return new Time(
                    Bench.median(times.stream().mapToDouble(Time::wall)),
                    Bench.median(times.stream().mapToDouble(Time::processor)));
        }

        private static Time once(Runnable work) {
            long before = SYSTEM.getProcessCpuTime();
            double wall = 0;
            int repeats = 0;
            // The processor clock ticks in hundredths of a second.
            while (wall < 0.7) {
                wall += Bench.seconds(work);
                repeats++;
            }
            return new Time(wall / repeats, (double) (SYSTEM.getProcessCpuTime() - before) / 1e9 / repeats);
        }
    }

    static void run() {
        System.out.println(
                "| model | engine | training, formulas/s | on two threads | predicting, us a clause |\n|---|---|---|---|---|");
        for (Architecture architecture : Architecture.values()) {
            ModelSettings settings = architecture.defaults();
            Model model = new Model(settings, 0);
            List<List<Instance>> batches = IntStream.range(0, architecture.isRecurrent() ? 8 : 1)
                    .mapToObj(EngineReport::batch)
                    .toList();
            List<Formula> formulas =
                    IntStream.of(50, 120, 190).mapToObj(n -> unsat(n).formula()).toList();
            for (EngineChoice choice : List.of(EngineChoice.VECTOR, EngineChoice.PYTORCH)) {
                Function<Engine, Runnable> training = engine -> () -> {
                    Adam adam = new Adam(model.weights().length);
                    Model moved = Model.of(settings, model.weights());
                    IntStream.range(0, batches.size())
                            .forEach(step -> OptimizerSettings.defaults(settings)
                                    .update(
                                            adam,
                                            moved,
                                            model.gradient(engine, batches.get(step), step),
                                            1e-3,
                                            step + 1L));
                };
                Engine one = choice.load("cpu", 1);
                double warmUp = architecture.isRecurrent() ? 8 : 1;
                System.out.printf(
                        Locale.ROOT,
                        "| %s | %s | %,.1f | %,.1f | %.1f |%n",
                        architecture,
                        choice,
                        BATCH
                                * batches.size()
                                / Time.of(training.apply(one), warmUp).processor(),
                        BATCH
                                * batches.size()
                                / Time.of(training.apply(choice.load("cpu", 2)), 1)
                                        .wall(),
                        1e6
                                * Time.of(() -> model.predict(one, formulas), warmUp / 2)
                                        .processor()
                                / formulas.stream().mapToInt(Formula::clauses).sum());
            }
        }
    }
}
