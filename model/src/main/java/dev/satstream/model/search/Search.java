package dev.satstream.model.search;

import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparseMatrix;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;

/**
 * The search on a batch: each formula's best assignment so far, and a Lagrange multiplier for each clause. It is written in tensor
 * operations, so a round moves nothing between Java and a GPU. Each of its vectors is a tensor of one row, which a CPU holds
 * without padding.
 */
public final class Search {
    public static final int CLAUSE_FEATURES = 3;

    public final LiteralGraph graph;
    final SearchRule rule;
    // Of this start and those before it, which were as long.
    private final int starts;
    private final List<Tensor> counted = new ArrayList<>();
    private int rounds;
    private State state;

    /**
     * @param multipliers of each clause
     * @param trueLiterals of each clause, under the last round's assignment
     * @param best of each variable, its logit in the round that violated the fewest clauses
     * @param fewest of each formula, the clauses violated in that round
     * @param leastExpected of each formula, the same for assignments that are drawn by the logits
     * @param violatedLately of each formula, a sum over the rounds that decays as the multipliers do
     */
    private record State(
            Tensor multipliers,
            Tensor trueLiterals,
            Tensor best,
            Tensor fewest,
            Tensor leastExpected,
            Tensor violatedLately) {}

    /** A search that has taken no round. */
    public Search(LiteralGraph graph, SearchRule rule, int starts) {
        this(graph, rule, starts, start(graph));
    }

    private Search(LiteralGraph graph, SearchRule rule, int starts, State state) {
        this.graph = graph;
        this.rule = rule;
        this.starts = starts;
        this.state = state;
    }

    /** Before the first round no clause counts as violated or critical. */
    private static State start(LiteralGraph graph) {
        Scope scope = graph.scope;
        GraphBatch batch = graph.batch;
        Tensor clauses = graph.clauses.counts();
        return new State(
                scope.ones(1, batch.clauses),
                scope.filled(2, 1, batch.clauses),
                scope.zeros(1, batch.variables),
                clauses.affine(1, 1),
                clauses,
                scope.zeros(1, batch.size()));
    }

    /** Goes on with some of the formulas alone, which are those of the other graph. */
    public Search keeping(int[] formulas, LiteralGraph smaller) {
        SparseMatrix clauses = graph.clauses.picking(formulas);
        SparseMatrix own = graph.scope.sparse(SparsePattern.picking(formulas, graph.batch.size()));
        Search kept = new Search(
                smaller,
                rule,
                starts,
                new State(
                        clauses.timesRow(state.multipliers),
                        clauses.timesRow(state.trueLiterals),
                        graph.variables.picking(formulas).timesRow(state.best),
                        own.timesRow(state.fewest),
                        own.timesRow(state.leastExpected),
                        own.timesRow(state.violatedLately)));
        kept.rounds = rounds;
        return kept;
    }

    /** The tensors that go from one round to the next. */
    public List<Tensor> carried() {
        return List.of(
                state.multipliers,
                state.trueLiterals,
                state.best,
                state.fewest,
                state.leastExpected,
                state.violatedLately);
    }

    /** Takes a round's logits, [variables, 1], whose signs are its assignment. */
    public void observe(Tensor column) {
        Tensor logits = column.detached().transposed();
        Tensor truth = logits.isPositive();
        Tensor trueLiterals = graph.incidence.timesRow(truth.beside(truth.oneMinus()));
        Tensor violated = trueLiterals.oneMinus().relu();
        Tensor count = graph.clauses.sumOfRow(violated);
        Tensor gain = state.fewest.sub(count).relu();
        Tensor isBetter = graph.variables.spread(gain.isPositive());
        float decay = rule.multipliers().decay();
        state = new State(
                state.multipliers.add(
                        state.multipliers.oneMinus().affine(decay, 0).add(rise(violated, count))),
                trueLiterals,
                // A logit that is not finite spoils this for good, also in a round that is no better.
                state.best.mul(isBetter.oneMinus()).add(logits.mul(isBetter)),
                state.fewest.sub(gain),
                rule.withExpectation() ? leastExpected(column.detached()) : state.leastExpected,
                state.violatedLately.affine(1 - decay, 0).add(count));
        rounds++;
    }

    /** What the k violated clauses of a formula add to their multipliers: growth + boost / k². */
    private Tensor rise(Tensor violated, Tensor count) {
        float growth = rule.multipliers().growth();
        if (rule.boost() == 0) {
            return violated.affine(growth, 0);
        }
        Tensor reciprocal = count.atLeast(1).reciprocal();
        return violated.mul(graph.clauses.spread(reciprocal.mul(reciprocal).affine(rule.boost(), growth)));
    }

    private Tensor leastExpected(Tensor logits) {
        Tensor expected =
                graph.clauses.sum(graph.violation(graph.literalLogits(logits))).transposed();
        return state.leastExpected.sub(state.leastExpected.sub(expected).relu());
    }

    /**
     * [clauses, 3]: whether the last assignment violates the clause, whether just one literal satisfies it, and its multiplier.
     * That is mapped to below 1, so that a search longer than any in training gives no unseen values.
     */
    public Tensor clauseFeatures() {
        Tensor twiceViolated = state.trueLiterals.affine(-2, 2).relu();
        Tensor critical = state.trueLiterals.affine(-1, 2).relu().sub(twiceViolated);
        return graph.scope
                .concatRows(
                        twiceViolated, critical, state.multipliers.reciprocal().oneMinus())
                .transposed();
    }

    /** [1, clauses]: how much each clause counts, by its multiplier. */
    public Tensor weights() {
        return rule.rooted() ? state.multipliers.sqrt() : state.multipliers;
    }

    /** Notes the present weights, for a round that counts in the loss. */
    public void countRound() {
        counted.add(weights());
    }

    /** [clauses, counted rounds]: 1, plus each weight's excess over 1 times the emphasis. */
    public Tensor lossWeights(float emphasis) {
        return graph.scope
                .concatRows(counted.toArray(Tensor[]::new))
                .affine(emphasis, 1 - emphasis)
                .transposed();
    }

    /** [1, variables]: the logits of each formula's best assignment. They are not finite if any round's were not. */
    public Tensor bestLogits() {
        return state.best;
    }

    /** [1, formulas]: the clauses that the best assignment violates. */
    public Tensor fewest() {
        return state.fewest;
    }

    /** [1, formulas]: 0 for a formula that is solved, and else 1. */
    public Tensor isUnsolved() {
        return state.fewest.isPositive();
    }

    /** [1, formulas]. */
    public Tensor leastExpected() {
        return state.leastExpected;
    }

    /** [1, clauses]: how far each multiplier is above 1. */
    public Tensor excess() {
        return state.multipliers.affine(1, -1);
    }

    /** [1, formulas]: the clauses violated in a round, as a mean in which late rounds count most. */
    Tensor meanViolated() {
        double decay = rule.multipliers().decay();
        return state.violatedLately.affine(decay / (1 - StrictMath.pow(1 - decay, rounds)), 0);
    }

    /** Of all starts together. */
    double totalRounds() {
        return (double) starts * rounds;
    }
}
