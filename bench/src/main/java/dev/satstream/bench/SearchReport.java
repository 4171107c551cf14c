package dev.satstream.bench;

import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.io.FormulaTree;
import dev.satstream.core.score.GreedySearch;
import dev.satstream.core.score.Multipliers;
import dev.satstream.producer.profile.WalkSat;
import dev.satstream.trainer.EngineChoice;
import dev.satstream.trainer.engine.Engine;
import dev.satstream.trainer.network.Effort;
import dev.satstream.trainer.network.Model;
import dev.satstream.trainer.network.ModelFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** What learning adds: a model beside its untrained self and the search with no network at equal rounds, and WalkSAT at equal time. */
final class SearchReport {
    private SearchReport() {}

    /** The folder holds SAT formulas only. Each formula has one thread. */
    static void run(Path file, Path folder) {
        Model model = ModelFile.read(file).model();
        Model untrained = new Model(model.settings(), 0);
        Engine engine = EngineChoice.AUTO.load("cpu", 1);
        Consumer<String> warnings = System.err::println;
        List<Formula> formulas;
        try (FormulaTree tree = FormulaTree.open(folder, warnings)) {
            formulas =
                    tree.files().stream().map(path -> tree.read(path, warnings)).toList();
        }
        // A warm-up.
        untrained.predict(engine, formulas);
        formulas.forEach(formula -> WalkSat.solves(formula, Duration.ofMillis(10)));
        System.out.println(
                "| rounds | trained | untrained | no network, the model's rule | no network, the baseline's rule | trained, ms a formula | WalkSAT at equal time |\n|---|---|---|---|---|---|---|");
        for (int rounds : new int[] {128, 1024}) {
            Map<Formula, Double> seconds = new HashMap<>();
            BiPredicate<Model, Formula> solves =
                    (network, formula) -> formula.violated(network.predict(engine, List.of(formula), Effort.of(rounds))
                                    .get(0)
                                    .assignment())
                            == 0;
            double trained = share(formulas, formula -> {
                long start = System.nanoTime();
                boolean solved = solves.test(model, formula);
                seconds.put(formula, (System.nanoTime() - start) / 1e9);
                return solved;
            });
            System.out.printf(
                    Locale.ROOT,
                    "| %d | %.2f | %.2f | %.2f | %.2f | %.0f | %.2f |%n",
                    rounds,
                    trained,
                    share(formulas, formula -> solves.test(untrained, formula)),
                    greedy(formulas, Multipliers.GENTLE, rounds),
                    greedy(formulas, Multipliers.STANDARD, rounds),
                    1e3
                            * seconds.values().stream()
                                    .mapToDouble(Double::doubleValue)
                                    .average()
                                    .orElse(0),
                    share(
                            formulas,
                            formula -> WalkSat.solves(
                                    formula, Duration.ofNanos((long) (1e9 * seconds.getOrDefault(formula, 0.0))))));
        }
    }

    private static double greedy(List<Formula> formulas, Multipliers rule, int rounds) {
        return share(
                formulas, formula -> GreedySearch.predict(formula, rule, rounds).label() == Label.SAT);
    }

    private static double share(List<Formula> formulas, Predicate<Formula> solved) {
        return formulas.stream().filter(solved).count() / (double) formulas.size();
    }
}
