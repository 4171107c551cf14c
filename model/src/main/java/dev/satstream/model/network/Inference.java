package dev.satstream.model.network;

import dev.satstream.core.ClauseTable;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.score.Prediction;
import dev.satstream.core.score.VariableProbabilities;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Engine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** One call of {@link Model#predict}: batches the formulas, restarts the search, and keeps each formula's best assignment. */
record Inference(Model model, Engine engine, BoundWeights weights, Effort effort, BooleanSupplier cancelled) {

    List<Prediction> predict(List<Formula> formulas, IntConsumer onPredicted) {
        List<CompactFormula> compact = formulas.stream().map(CompactFormula::of).toList();
        // Under a time limit each formula runs alone, so that the time is its own.
        List<List<Formula>> batches = batches(
                compact.stream()
                        .map(CompactFormula::formula)
                        .map(ClauseTable::withoutRepeats)
                        .toList(),
                effort.time() == null ? engine.passEdges(model.settings().width()) : 0);
        List<Prediction> predictions = engine
                .map(batches, batch -> {
                    List<Prediction> best = search(batch);
                    onPredicted.accept(best.size());
                    return best;
                })
                .stream()
                .flatMap(List::stream)
                .toList();
        return IntStream.range(0, compact.size())
                .mapToObj(f -> expand(predictions.get(f), compact.get(f)))
                .toList();
    }

    private static Prediction expand(Prediction prediction, CompactFormula compact) {
        VariableProbabilities truth = prediction.truth();
        VariableProbabilities core = prediction.core();
        return new Prediction(
                prediction.satProbability(),
                compact.expand(prediction.assignment()),
                truth == null ? null : truth.expand(compact, 0.5f),
                core == null ? null : core.expand(compact, 0));
    }

    private static List<List<Formula>> batches(List<Formula> formulas, long max) {
        List<List<Formula>> batches = new ArrayList<>();
        long edges = 0;
        for (Formula formula : formulas) {
            edges += 1 + Model.sizeOf(formula);
            if (batches.isEmpty() || edges > max) {
                batches.add(new ArrayList<>());
                edges = 1L + Model.sizeOf(formula);
            }
            batches.get(batches.size() - 1).add(formula);
        }
        return batches;
    }

    private void requireNotCancelled() {
        if (cancelled.getAsBoolean()) {
            throw new CancellationException("the prediction was cancelled");
        }
    }

    /** A formula that is solved takes no part in later restarts. */
    private List<Prediction> search(List<Formula> formulas) {
        long start = System.nanoTime();
        Duration time = effort.time();
        BooleanSupplier inTime = () -> time == null || System.nanoTime() - start < time.toNanos();
        Network.Rounds rounds = round -> {
            requireNotCancelled();
            return round == 0 || (round < effort.rounds() && inTime.getAsBoolean());
        };
        int restarts = model.settings().architecture().isRecurrent() ? effort.restarts() : 1;
        Prediction[] best = new Prediction[formulas.size()];
        int[] fewest = new int[formulas.size()];
        Arrays.fill(fewest, Integer.MAX_VALUE);
        List<Integer> open = IntStream.range(0, best.length).boxed().toList();
        int restart = 0;
        do {
            requireNotCancelled();
            Iterator<Prediction> predictions = model.forward(
                            weights, open.stream().map(formulas::get).toList(), rounds, restart)
                    .iterator();
            for (int f : open) {
                Prediction prediction = predictions.next();
                int violated = formulas.get(f).violated(prediction.assignment());
                if (violated < fewest[f] || (violated == fewest[f] && model.weighsEffort())) {
                    fewest[f] = violated;
                    best[f] = prediction;
                }
            }
            open = open.stream().filter(f -> fewest[f] > 0).toList();
        } while (++restart < restarts && !open.isEmpty() && inTime.getAsBoolean());
        return List.of(best);
    }
}
