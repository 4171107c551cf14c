package dev.satstream.trainer.network;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.nn.Activation;
import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.core.score.Prediction;
import dev.satstream.trainer.engine.Tensors;
import dev.satstream.trainer.network.Layers.Dense;
import dev.satstream.trainer.network.Layers.Mlp;
import dev.satstream.trainer.network.Layers.Norm;
import dev.satstream.trainer.network.Layers.Projection;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One layer applied again and again to literal and clause states, with the LP residual of several trial assignments.
 *
 * <p>It is the primal half of a primal-dual search. A clause's multiplier grows while the clause stays violated, and
 * weighs both its messages and its share of the loss, so the state cannot rest anywhere but on a solution. The
 * classifier sees only how well that search went, so it cannot learn the marks that a generator leaves.
 */
final class RecurrentLpgnn implements Network {
    private static final int TRIALS = 8;
    private static final int LEAD_IN = 32;
    // How often a prediction looks for solved formulas to drop from its batch.
    private static final int DROP_EVERY = 8;

    private final ModelSettings settings;
    private final int clauseWidth;
    private final Projection query;
    private final Projection message;
    private final Mlp clauseUpdate;
    private final Norm clauseNorm;
    private final Mlp literalUpdate;
    private final Norm literalNorm;
    private final Projection output;
    private final Dense classify;

    RecurrentLpgnn(Layout layout, ModelSettings settings) {
        this.settings = settings;
        int width = settings.width();
        clauseWidth = width / 2;
        query = Projection.of(layout, "query", width, TRIALS, 1);
        message = Projection.of(layout, "message", width, clauseWidth, 0.6);
        clauseUpdate = Mlp.of(layout, "clause", 2 * clauseWidth + TRIALS, clauseWidth, clauseWidth, 1);
        clauseNorm = Norm.of(layout, "clause.norm", clauseWidth);
        literalUpdate = Mlp.of(layout, "literal", 2 * (width + clauseWidth + TRIALS), width, width, 0.3);
        literalNorm = Norm.of(layout, "literal.norm", width);
        output = Projection.of(layout, "output", width, 1, 0.3);
        classify = Dense.of(layout, "classify", Search.FEATURES, 1, 0);
    }

    @Override
    public Trained train(Pass pass, GraphBatch batch, List<Instance> instances, long seed) {
        LiteralGraph graph = new LiteralGraph(pass.tensors, batch);
        List<Search> searches = batch.formulas.stream().map(Search::new).toList();
        NDList state = start(graph, seed);
        // Every other step first searches for a while without gradients, to learn from states late in a search.
        Rng rng = new Rng(seed);
        int leadIn = rng.nextBoolean() ? 0 : rng.nextInt(LEAD_IN + 1);
        for (int round = 0; round < leadIn; round++) {
            state = advance(pass, graph, searches, state);
        }
        List<NDArray> logits = new ArrayList<>();
        List<NDArray> weights = new ArrayList<>();
        for (int round = 0; round < settings.depth(); round++) {
            float[] multipliers = Search.multipliers(searches, batch);
            state = round(pass, graph, state, multipliers);
            NDArray observed = observe(pass, graph, searches, state);
            // The first quarter of the rounds is free to explore.
            if (leadIn + round >= settings.depth() / 4) {
                logits.add(observed);
                weights.add(pass.tensors.column(multipliers));
            }
        }
        NDArray verdicts = classify.apply(pass, Search.features(searches, pass.tensors));
        NDArray loss = settings.loss()
                .of(
                        graph,
                        instances,
                        Tensors.concat(1, logits.toArray(NDArray[]::new)),
                        Tensors.concat(1, weights.toArray(NDArray[]::new)));
        return new Trained(
                loss.add(Layers.labelLoss(pass, verdicts, instances)), Search.predictions(searches, verdicts));
    }

    @Override
    public List<Prediction> predict(Pass pass, GraphBatch batch, Rounds rounds, long seed) {
        List<Search> searches = batch.formulas.stream().map(Search::new).toList();
        List<Search> open = searches;
        LiteralGraph graph = new LiteralGraph(pass.tensors, batch);
        NDList state = start(graph, seed);
        for (int round = 0; rounds.allows(round) && !open.stream().allMatch(Search::isSolved); round++) {
            if (round % DROP_EVERY == 0 && open.stream().anyMatch(Search::isSolved)) {
                List<Search> before = open;
                int[] kept = IntStream.range(0, open.size())
                        .filter(f -> !before.get(f).isSolved())
                        .toArray();
                state = graph.select(state, kept);
                open = IntStream.of(kept).mapToObj(before::get).toList();
                graph = new LiteralGraph(
                        pass.tensors,
                        new GraphBatch(
                                open.stream().map(search -> search.formula).toList()));
            }
            state = advance(pass, graph, open, state);
        }
        return Search.predictions(searches, classify.apply(pass, Search.features(searches, pass.tensors)));
    }

    /** Noise breaks the symmetry between literals. */
    private NDList start(LiteralGraph graph, long seed) {
        return new NDList(graph.noise(settings.width(), seed), graph.tensors.zeros(graph.batch.clauses, clauseWidth));
    }

    /** A round without gradients. */
    private NDList advance(Pass pass, LiteralGraph graph, List<Search> searches, NDList state) {
        return Tensors.advance(state, before -> {
            NDList after = round(pass, graph, before, Search.multipliers(searches, graph.batch));
            observe(pass, graph, searches, after);
            return after;
        });
    }

    private NDList round(Pass pass, LiteralGraph graph, NDList state, float[] multipliers) {
        NDArray literals = state.get(0); // [2 variables, width]
        NDArray clauses = state.get(1); // [clauses, clauseWidth]
        NDArray opposite = graph.negated(literals);
        NDArray trials = Activation.sigmoid(query.apply(pass, literals.sub(opposite))); // [2 variables, TRIALS]
        NDList sums = Tensors.split(
                graph.toClauses.matMul(Tensors.concat(1, message.apply(pass, literals), trials)),
                1,
                clauseWidth,
                TRIALS);
        // With the slack at its best value, the residual of Ax − s = b is this hinge.
        NDArray residual = Activation.relu(graph.one.sub(sums.get(1))); // [clauses, TRIALS]
        clauses = clauseNorm.apply(
                pass, clauses.add(clauseUpdate.apply(pass, Tensors.concat(1, clauses, sums.get(0), residual))));
        NDArray heard = graph.toLiterals(multipliers).matMul(Tensors.concat(1, clauses, residual));
        NDArray change = literalUpdate.apply(pass, Tensors.concat(1, literals, opposite, heard, graph.negated(heard)));
        return new NDList(literalNorm.apply(pass, literals.add(change)), clauses);
    }

    /** Reads each variable's logit, the difference of its literals' outputs, and shows it to the searches. */
    private NDArray observe(Pass pass, LiteralGraph graph, List<Search> searches, NDList state) {
        NDList halves = graph.halves(output.apply(pass, state.head()));
        NDArray logits = halves.get(0).sub(halves.get(1));
        float[] values = logits.toFloatArray();
        for (int f = 0; f < searches.size(); f++) {
            searches.get(f).observe(values, graph.batch.firstVariable[f]);
        }
        return logits;
    }
}
