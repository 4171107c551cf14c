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
 * <p>The network is the primal step of a Lagrangian search. As in the breakout method (Morris, 1993) and discrete
 * Lagrangian search (Shang and Wah, 1998), a clause's multiplier grows while the clause stays violated. It weighs both
 * the clause's messages and its share of the loss, which pushes the search out of local minima.
 *
 * <p>The classifier sees only how close the search came to a solution, so it cannot learn a generator's artefacts.
 */
public final class RecurrentLpgnn implements Network {
    private static final int TRIALS = 8;
    // About 1 / sqrt(3), so that the sum of the messages of a clause with three literals has unit variance.
    private static final double MESSAGE_GAIN = 0.6;
    // The classifier starts at a probability of one half.
    private static final double CLASSIFIER_GAIN = 0;
    private static final int MAX_BURN_IN = 32;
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

    RecurrentLpgnn(ParameterLayout layout, ModelSettings settings) {
        this.settings = settings;
        int width = settings.width();
        clauseWidth = width / 2;
        query = Projection.of(layout, "query", width, TRIALS, Layers.UNIT_GAIN);
        message = Projection.of(layout, "message", width, clauseWidth, MESSAGE_GAIN);
        clauseUpdate = Mlp.of(layout, "clause", 2 * clauseWidth + TRIALS, clauseWidth, clauseWidth, Layers.UNIT_GAIN);
        clauseNorm = Norm.of(layout, "clause.norm", clauseWidth);
        literalUpdate = Mlp.of(layout, "literal", 2 * (width + clauseWidth + TRIALS), width, width, Layers.BRANCH_GAIN);
        literalNorm = Norm.of(layout, "literal.norm", width);
        output = Projection.of(layout, "output", width, 1, Layers.BRANCH_GAIN);
        classify = Dense.of(layout, "classify", SearchState.FEATURES, 1, CLASSIFIER_GAIN);
    }

    @Override
    public Trained train(ForwardPass pass, GraphBatch batch, List<Instance> instances, long seed) {
        LiteralGraph graph = new LiteralGraph(pass.tensors, batch);
        List<SearchState> searches =
                batch.formulas.stream().map(SearchState::new).toList();
        NDList state = start(graph, seed);
        int burnIn = burnInRounds(seed);
        for (int round = 0; round < burnIn; round++) {
            state = advance(pass, graph, searches, state);
        }
        List<NDArray> logits = new ArrayList<>();
        List<NDArray> weights = new ArrayList<>();
        for (int round = 0; round < settings.depth(); round++) {
            float[] multipliers = SearchState.multipliers(searches, batch);
            state = round(pass, graph, state, multipliers);
            NDArray observed = observe(pass, graph, searches, state);
            // The first quarter of the rounds adds nothing to the loss, so that the network may use them to explore.
            if (burnIn + round >= settings.depth() / 4) {
                logits.add(observed);
                weights.add(pass.tensors.column(multipliers));
            }
        }
        NDArray satLogits = classify.apply(pass, SearchState.features(searches, pass.tensors));
        NDArray loss = settings.loss()
                .of(
                        graph,
                        instances,
                        Tensors.concat(1, logits.toArray(NDArray[]::new)),
                        Tensors.concat(1, weights.toArray(NDArray[]::new)));
        return new Trained(
                loss.add(Layers.labelLoss(pass, satLogits, instances)),
                SearchState.predictions(searches, satLogits.toFloatArray()));
    }

    @Override
    public List<Prediction> predict(ForwardPass pass, GraphBatch batch, Rounds rounds, long seed) {
        List<SearchState> searches =
                batch.formulas.stream().map(SearchState::new).toList();
        List<SearchState> open = searches;
        LiteralGraph graph = new LiteralGraph(pass.tensors, batch);
        NDList state = start(graph, seed);
        for (int round = 0; rounds.allows(round) && !open.stream().allMatch(SearchState::isSolved); round++) {
            if (round % DROP_EVERY == 0 && open.stream().anyMatch(SearchState::isSolved)) {
                List<SearchState> before = open;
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
            if (open.stream().anyMatch(SearchState::hasDiverged)) {
                throw new NotANumberException();
            }
        }
        NDArray satLogits = classify.apply(pass, SearchState.features(searches, pass.tensors));
        return SearchState.predictions(searches, NotANumberException.check(satLogits.toFloatArray()));
    }

    /** Half of the training steps first run some rounds without gradients, so that late states of a search are learnt too. */
    public static int burnInRounds(long seed) {
        Rng rng = new Rng(seed);
        return rng.nextBoolean() ? 0 : rng.nextInt(MAX_BURN_IN + 1);
    }

    /** Noise breaks the symmetry between literals. */
    private NDList start(LiteralGraph graph, long seed) {
        return new NDList(graph.noise(settings.width(), seed), graph.tensors.zeros(graph.batch.clauses, clauseWidth));
    }

    /** A round without gradients. */
    private NDList advance(ForwardPass pass, LiteralGraph graph, List<SearchState> searches, NDList state) {
        return Tensors.advance(state, before -> {
            NDList after = round(pass, graph, before, SearchState.multipliers(searches, graph.batch));
            observe(pass, graph, searches, after);
            return after;
        });
    }

    private NDList round(ForwardPass pass, LiteralGraph graph, NDList state, float[] multipliers) {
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
        NDArray clauseMessages = graph.toLiterals(multipliers).matMul(Tensors.concat(1, clauses, residual));
        NDArray change = literalUpdate.apply(
                pass, Tensors.concat(1, literals, opposite, clauseMessages, graph.negated(clauseMessages)));
        return new NDList(literalNorm.apply(pass, literals.add(change)), clauses);
    }

    /** Reads each variable's logit, the difference of its literals' outputs, and updates the search states with it. */
    private NDArray observe(ForwardPass pass, LiteralGraph graph, List<SearchState> searches, NDList state) {
        NDList halves = graph.halves(output.apply(pass, state.head()));
        NDArray logits = halves.get(0).sub(halves.get(1));
        float[] values = logits.toFloatArray();
        for (int f = 0; f < searches.size(); f++) {
            searches.get(f).observe(values, graph.batch.firstVariable[f]);
        }
        return logits;
    }
}
