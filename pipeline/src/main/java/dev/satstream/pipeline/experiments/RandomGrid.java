package dev.satstream.pipeline.experiments;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.core.score.Estimate;
import dev.satstream.core.score.Prediction;
import dev.satstream.generators.recipes.UniformClauses;
import dev.satstream.generators.solve.WalkSat;
import dev.satstream.model.network.Effort;
import dev.satstream.model.tensor.Engine;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The hard cells of RandCSPBench's grid of uniform k-SAT. As there, a network gets 2n rounds, and every draw counts, also one that is
 * UNSAT. So no cell needs a solver, and not every cell can reach 100%.
 */
final class RandomGrid {
    private static final Logger LOG = LoggerFactory.getLogger(RandomGrid.class);
    private static final int DRAWS = 200;
    private static final int TIMED_DRAWS = 5;
    // WalkSAT's best noise for these two widths, tuned on other draws of 1,024 variables.
    private static final double NOISE_3 = 0.5;
    private static final double NOISE_4 = 0.38;
    private static final List<Cell> CELLS = List.of(
            new Cell(3, 256, 4.2, 35),
            new Cell(3, 1024, 4.1, 60),
            new Cell(3, 1024, 4.2, 17),
            new Cell(4, 256, 9.3, 30),
            new Cell(4, 1024, 9.3, 16));

    /** @param published the percentage that RandCSPBench's best network, QuerySAT, solves */
    record Cell(int width, int variables, double ratio, double published) {
        Formula draw(long seed, int number) {
            int clauses = (int) Math.round(ratio * variables);
            return UniformClauses.kSat(width, variables, clauses, new Rng(seed, (long) width * clauses, number));
        }
    }

    private final ExperimentContext context;
    private final Engine engine;

    private RandomGrid(ExperimentContext context) {
        this.context = context;
        engine = context.engine().get();
    }

    static ExperimentResult run(ExperimentContext context) {
        return run(context, CELLS, DRAWS);
    }

    static ExperimentResult run(ExperimentContext context, List<Cell> cells, int draws) {
        RandomGrid grid = new RandomGrid(context);
        ExperimentResult result = new ExperimentResult(
                "variables",
                "Shares of " + draws + " draws, the UNSAT ones included. The model gets 2n rounds on "
                        + grid.engine.describe()
                        + ". The paper's column is QuerySAT in RandCSPBench. WalkSAT gets as long for each formula as all those rounds take on one.");
        cells.forEach(cell -> context.stop().await("randcsp", () -> grid.measure(cell, draws, result)));
        return result;
    }

    private ExperimentResult measure(Cell cell, int draws, ExperimentResult result) {
        String series = cell.width + "-SAT at ratio " + cell.ratio;
        LOG.info("scoring {} with {} variables", series, cell.variables);
        List<Formula> formulas = IntStream.range(0, draws)
                .mapToObj(number -> cell.draw(context.seed(), number))
                .toList();
        Effort effort = Effort.of(2 * cell.variables);
        List<Prediction> predictions = context.model().predict(engine, formulas, effort);
        long byModel = IntStream.range(0, draws)
                .filter(f -> formulas.get(f).violated(predictions.get(f).assignment()) == 0)
                .count();
        Estimate millis = millisOfAllRounds(formulas, effort);
        Duration time = Duration.ofNanos(Math.round(millis.value() * 1e6));
        double noise = cell.width == 3 ? NOISE_3 : NOISE_4;
        long byWalkSat = formulas.parallelStream()
                .filter(formula -> formula.violated(WalkSat.within(formula, noise, time)) == 0)
                .count();

        result.add(series, cell.variables, "model solved, %", percentage(byModel, draws), cell.published);
        result.add(series, cell.variables, "WalkSAT solved, %", percentage(byWalkSat, draws), null);
        result.add(series, cell.variables, "time, ms", millis, null);
        return result;
    }

    /** The median for one formula alone. A contradiction is added, so that the model cannot stop early. */
    private Estimate millisOfAllRounds(List<Formula> formulas, Effort effort) {
        return GeneratorSpeed.median(formulas.stream()
                .limit(TIMED_DRAWS)
                .map(RandomGrid::contradicted)
                .mapToDouble(formula -> {
                    long start = System.nanoTime();
                    context.model().predict(engine, List.of(formula), effort);
                    return (System.nanoTime() - start) / 1e6;
                })
                .toArray());
    }

    private static Formula contradicted(Formula formula) {
        Stream<int[]> clauses = IntStream.range(0, formula.clauses()).mapToObj(formula::clause);
        return Formula.of(
                formula.variables(),
                Stream.concat(clauses, Stream.of(new int[] {1}, new int[] {-1})).toList());
    }

    private static Estimate percentage(long solved, int draws) {
        return Estimate.ofShare((double) solved, draws).times(100);
    }
}
