package dev.satstream.bench;

import dev.satstream.core.Formula;
import dev.satstream.core.io.FormulaTree;
import dev.satstream.producer.profile.WalkSat;
import dev.satstream.trainer.engine.Torch;
import dev.satstream.trainer.network.Effort;
import dev.satstream.trainer.network.Model;
import dev.satstream.trainer.network.ModelFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/** How many SAT formulas a model solves as it gets more time, beside WalkSAT in the same time. */
final class SearchReport {
    private SearchReport() {}

    /** The folder holds SAT formulas only. Each formula has one thread. */
    static void run(Path file, Path folder) {
        Model model = ModelFile.read(file).model();
        Torch torch = new Torch("cpu", 1);
        Consumer<String> warnings = System.err::println;
        List<Formula> formulas;
        try (FormulaTree tree = FormulaTree.open(folder, warnings)) {
            formulas =
                    tree.files().stream().map(path -> tree.read(path, warnings)).toList();
        }
        formulas.stream().limit(10).forEach(formula -> {
            model.predict(torch, List.of(formula));
            WalkSat.solves(formula, Duration.ofMillis(100));
        });
        System.out.println("| effort | solved | ms a formula | WalkSAT at equal time |\n|---|---|---|---|");
        row(
                "the model's rounds",
                model,
                torch,
                formulas,
                Effort.of(model.settings().rounds()));
        row("up to 1 s", model, torch, formulas, Effort.within(Duration.ofSeconds(1)));
    }

    private static void row(String name, Model model, Torch torch, List<Formula> formulas, Effort effort) {
        int solved = 0;
        int walked = 0;
        long nanos = 0;
        for (Formula formula : formulas) {
            long start = System.nanoTime();
            solved += formula.violated(model.predict(torch, List.of(formula), effort)
                                    .get(0)
                                    .assignment())
                            == 0
                    ? 1
                    : 0;
            Duration taken = Duration.ofNanos(System.nanoTime() - start);
            nanos += taken.toNanos();
            walked += WalkSat.solves(formula, taken) ? 1 : 0;
        }
        double count = formulas.size();
        System.out.printf(
                Locale.ROOT,
                "| %s | %.2f | %.0f | %.2f |%n",
                name,
                solved / count,
                (double) nanos / 1e6 / count,
                walked / count);
    }
}
