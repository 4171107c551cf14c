package dev.satstream.bench;

import com.sun.management.OperatingSystemMXBean;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.experiments.GeneratorSpeed;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.trainer.EngineChoice;
import dev.satstream.trainer.engine.Engine;
import dev.satstream.trainer.network.Architecture;
import dev.satstream.trainer.network.Model;
import dev.satstream.trainer.network.ModelSettings;
import dev.satstream.trainer.optimizer.Adam;
import dev.satstream.trainer.optimizer.OptimizerSettings;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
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

    static void speed() {
        System.out.println(
                "| model | engine | training, formulas/s | on two threads | predicting, us a clause |\n|---|---|---|---|---|");
        // The first revision is the network that the first release ran on PyTorch.
        List<ModelSettings> models = Stream.concat(
                        Stream.of(Architecture.LPGNN_RECURRENT.defaults(1)),
                        Stream.of(Architecture.values()).map(Architecture::defaults))
                .toList();
        for (ModelSettings settings : models) {
            Architecture architecture = settings.architecture();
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
                        architecture + (architecture.isRecurrent() ? ", revision " + settings.revision() : ""),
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

    static void sizes() {
        Engine engine = EngineChoice.AUTO.load("cpu", 1);
        Model model = new Model(Architecture.LPGNN_RECURRENT.defaults(), 0);
        System.out.println("| variables | predicting, ns a clause and round | training, us a clause |\n|---|---|---|");
        for (int n : new int[] {200, 2000, 20_000}) {
            Instance instance = unsat(n);
            double clauses = instance.formula().clauses();
            double warmUp = n == 200 ? 5 : 1;
            System.out.printf(
                    Locale.ROOT,
                    "| %,d | %.0f | %.1f |%n",
                    n,
                    1e9
                            * Time.of(() -> model.predict(engine, List.of(instance.formula())), warmUp)
                                    .processor()
                            / clauses
                            / model.settings().rounds(),
                    1e6
                            * Time.of(() -> model.gradient(engine, List.of(instance), 0), warmUp)
                                    .processor()
                            / clauses);
        }
    }

    /** On weights that have been trained a little, so that none is zero. */
    static void parity() {
        Engine vector = EngineChoice.VECTOR.load("cpu", 2);
        Engine torch = EngineChoice.PYTORCH.load("cpu", 2);
        System.out.println(
                "| model | batch | loss | probability | gradient | largest gradient |\n|---|---|---|---|---|---|");
        for (Architecture architecture : Architecture.values()) {
            Model model = new Model(architecture.defaults(), 0);
            Adam adam = new Adam(model.weights().length);
            IntStream.range(0, 5)
                    .forEach(step -> adam.update(
                            model.weights(), model.gradient(vector, batch(step), step), 3e-4, 0, step + 1L));
            for (int step = 5; step < (architecture.isRecurrent() ? 13 : 7); step++) {
                Model.Gradient ours = model.gradient(vector, batch(step), step);
                Model.Gradient theirs = model.gradient(torch, batch(step), step);
                int weights = ours.values().length;
                System.out.printf(
                        Locale.ROOT,
                        "| %s | %d | %.0e | %.0e | %.0e | %.2f |%n",
                        architecture,
                        step,
                        Math.abs(ours.loss() - theirs.loss()),
                        largest(
                                BATCH,
                                f -> ours.predictions().get(f).satProbability()
                                        - theirs.predictions().get(f).satProbability()),
                        largest(weights, i -> ours.values()[i] - theirs.values()[i]),
                        largest(weights, i -> theirs.values()[i]));
            }
        }
    }

    private static double largest(int count, IntToDoubleFunction value) {
        return IntStream.range(0, count).mapToDouble(value).map(Math::abs).max().orElse(0);
    }
}
