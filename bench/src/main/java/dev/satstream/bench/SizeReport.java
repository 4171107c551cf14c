package dev.satstream.bench;

import dev.satstream.core.Instance;
import dev.satstream.experiments.GeneratorSpeed;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.trainer.engine.Torch;
import dev.satstream.trainer.network.Architecture;
import dev.satstream.trainer.network.Model;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Whether a network's time grows in step with the formula, up to ten times the medium tier. */
final class SizeReport {
    private SizeReport() {}

    static void run() {
        Torch torch = new Torch("cpu", 1);
        System.out.println(
                "| model | variables | predicting, us a clause | training, us a clause |\n|---|---|---|---|");
        for (Architecture architecture : List.of(Architecture.LPGNN_RECURRENT, Architecture.LPGNN)) {
            Model model = new Model(architecture.defaults(), 0);
            for (int n : new int[] {200, 500, 1000, 2000}) {
                // UNSAT, so that no search ends early.
                Instance instance = FormulaStream.of(
                                GeneratorSpeed.threeSat(n).withSatShare(0), GeneratorSettings.DEFAULT, 0)
                        .get(0);
                double micros = 1e6 / instance.formula().clauses();
                System.out.printf(
                        Locale.ROOT,
                        "| %s | %d | %.0f | %.0f |%n",
                        architecture,
                        n,
                        micros * typical(2000 / n, () -> model.predict(torch, List.of(instance.formula()))),
                        micros * typical(2000 / n, () -> model.gradient(torch, List.of(instance), 0)));
            }
        }
    }

    private static double typical(int repeats, Runnable work) {
        return Bench.median(IntStream.range(0, 2 * repeats + 1).mapToDouble(i -> Bench.seconds(work)));
    }
}
