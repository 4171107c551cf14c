package dev.satstream.model.search;

import dev.satstream.core.score.Multipliers;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/** The search of {@link SearchState#observe} in tensor operations, so that a round moves nothing between Java and a GPU. */
final class DeviceSearch implements Search {
    // A prediction looks for solved formulas after 8, 16, 32 and more rounds, and then at this distance.
    private static final int FIRST_READ = 8;
    private static final int READ_EVERY = 128;

    private final LiteralGraph graph;
    private final List<SearchState> states;
    private final SearchRule rule;
    private final SparseMatrix toLiterals;
    private final SparseMatrix clausesToFormulas;
    private final SparseMatrix formulasToClauses;
    private final SparseMatrix formulasToVariables;
    private final List<Tensor> counted = new ArrayList<>();

    // Each is one column. The first three have a row for each clause, and the fourth for each variable.
    private Tensor multipliers;
    private Tensor trueLiterals;
    private Tensor violated;
    private Tensor best;
    // A row for each formula.
    private Tensor fewest;
    private Tensor leastExpected;
    private Tensor violatedLately;
    // 0, or NaN once a logit has not been finite.
    private Tensor divergence;
    private int unreadRounds;

    DeviceSearch(LiteralGraph graph, List<SearchState> states, SearchRule rule) {
        this.graph = graph;
        this.states = states;
        this.rule = rule;

        GraphBatch batch = graph.batch;
        toLiterals = graph.weightedToLiterals(GraphBatch.ones(batch.clauses));
        clausesToFormulas = batch.pooling(graph.scope, batch.firstClause, batch.clauses, false);
        formulasToClauses = clausesToFormulas.transposed();
        formulasToVariables = batch.toVariables(graph.scope);
        int[] eachFormula = IntStream.rangeClosed(0, batch.size()).toArray();
        multipliers = column(batch.firstClause, (state, c) -> state.multipliers[c], 1);
        trueLiterals = column(batch.firstClause, (state, c) -> state.trueLiterals[c], 0);
        violated = trueLiterals.oneMinus().relu();
        best = column(batch.firstVariable, (state, v) -> state.best[v], 0);
        fewest = column(eachFormula, (state, only) -> Math.min(state.fewest, state.multipliers.length + 1), 0);
        leastExpected = column(eachFormula, (state, only) -> state.leastExpected, 0);
        violatedLately = column(eachFormula, (state, only) -> state.violatedLately, 0);
        divergence = graph.scope.zeros(1, 1);
    }

    /** The states' values, each from its first row on. An empty batch has one row of padding. */
    private Tensor column(int[] first, ToDoubleBiFunction<SearchState, Integer> value, float padding) {
        float[] values = Arrays.copyOf(new float[] {padding}, Math.max(1, first[states.size()]));
        for (int f = 0; f < states.size(); f++) {
            for (int row = first[f]; row < first[f + 1]; row++) {
                values[row] = (float) value.applyAsDouble(states.get(f), row - first[f]);
            }
        }
        return graph.scope.constant(values, values.length, 1);
    }

    @Override
    public List<Tensor> carried() {
        return List.of(multipliers, trueLiterals, violated, best, fewest, leastExpected, violatedLately, divergence);
    }

    @Override
    public Tensor clauseFeatures() {
        Tensor twiceViolated = violated.affine(2, 0);
        Tensor critical = trueLiterals.affine(-1, 2).relu().sub(twiceViolated);
        return graph.scope.concatColumns(
                twiceViolated, critical, multipliers.reciprocal().oneMinus());
    }

    @Override
    public Tensor weights() {
        return rule.rooted() ? multipliers.sqrt() : multipliers;
    }

    @Override
    public Tensor toLiterals(Tensor clauses) {
        Tensor ones = graph.scope.ones(clauses.columns(), 1);
        return toLiterals.matMul(clauses.mul(graph.scope.linear(ones, null, false, weights())));
    }

    @Override
    public void observe(Tensor observed) {
        Tensor logits = observed.detached();
        Tensor truth = logits.isPositive();
        trueLiterals = graph.toClauses(graph.scope.concatRows(truth, truth.oneMinus()));
        violated = trueLiterals.oneMinus().relu();
        Multipliers growth = rule.multipliers();
        Tensor count = clausesToFormulas.matMul(violated);
        multipliers =
                multipliers.add(multipliers.oneMinus().affine(growth.decay(), 0).add(rise(count)));
        violatedLately = violatedLately.affine(1 - growth.decay(), 0).add(count);
        Tensor gain = fewest.sub(count).relu();
        fewest = fewest.sub(gain);
        Tensor isBetter = formulasToVariables.matMul(gain.isPositive());
        best = best.sub(best.mul(isBetter)).add(logits.mul(isBetter));
        leastExpected = rule.withExpectation()
                ? leastExpected.sub(leastExpected
                        .sub(clausesToFormulas.matMul(graph.violation(graph.literalLogits(logits))))
                        .relu())
                : leastExpected.affine(1, 0);
        divergence = divergence.add(logits.affine(0, 0).sum());
        unreadRounds++;
    }

    /** What the violated clauses add to their multipliers, as in {@link SearchRule#after}. */
    private Tensor rise(Tensor count) {
        float growth = rule.multipliers().growth();
        if (rule.boost() == 0) {
            return violated.affine(growth, 0);
        }
        Tensor reciprocal = count.affine(1, -1).relu().affine(1, 1).reciprocal();
        return violated.mul(formulasToClauses.matMul(reciprocal.mul(reciprocal).affine(rule.boost(), growth)));
    }

    @Override
    public void countRound() {
        counted.add(weights());
    }

    @Override
    public Tensor lossWeights(float emphasis) {
        return graph.scope.concatColumns(counted.toArray(Tensor[]::new)).affine(emphasis, 1 - emphasis);
    }

    @Override
    public boolean isWorthReadingAt(int round) {
        return round >= FIRST_READ && (Integer.bitCount(round) == 1 || round % READ_EVERY == 0);
    }

    @Override
    public void readBack() {
        float[] allMultipliers = multipliers.toArray();
        float[] allTrueLiterals = trueLiterals.toArray();
        float[] allBest = best.toArray();
        float[] allFewest = fewest.toArray();
        float[] allExpected = leastExpected.toArray();
        float[] allLately = violatedLately.toArray();
        boolean diverged = Float.isNaN(divergence.toArray()[0]);
        for (int f = 0; f < states.size(); f++) {
            SearchState state = states.get(f);
            int first = graph.batch.firstClause[f];
            System.arraycopy(allMultipliers, first, state.multipliers, 0, state.multipliers.length);
            Arrays.setAll(state.trueLiterals, c -> (int) allTrueLiterals[first + c]);
            System.arraycopy(allBest, graph.batch.firstVariable[f], state.best, 0, state.best.length);
            state.rounds += unreadRounds;
            state.fewest = (int) allFewest[f];
            state.leastExpected = allExpected[f];
            state.violatedLately = allLately[f];
            state.diverged |= diverged;
        }
        unreadRounds = 0;
    }
}
