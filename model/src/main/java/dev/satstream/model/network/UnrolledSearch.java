package dev.satstream.model.network;

import dev.satstream.core.Rng;
import dev.satstream.core.score.Prediction;
import dev.satstream.core.score.VariableProbabilities;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.layers.Layers;
import dev.satstream.model.search.RecurrentNetwork;
import dev.satstream.model.search.RecurrentNetwork.State;
import dev.satstream.model.search.Search;
import dev.satstream.model.search.SearchRule;
import dev.satstream.model.tensor.NotANumberException;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Runs the rounds of a {@link RecurrentNetwork}: a fixed number to train it, and until each formula is solved to predict. */
final class UnrolledSearch implements Network {
    // How often a prediction looks for solved formulas to drop from its batch.
    private static final int DROP_EVERY = 8;
    // A GPU stands idle while Java reads, so there it looks after 8, 16, 32 and 64 rounds, and then at this distance.
    private static final int LOOK_EVERY_ON_DEVICE = 128;

    private final ModelSettings settings;
    private final RecurrentNetwork.Rules rules;
    private final RecurrentNetwork network;

    UnrolledSearch(ModelSettings settings, RecurrentNetwork network) {
        this.settings = settings;
        this.network = network;
        rules = network.rules();
    }

    @Override
    public Trained train(Scope scope, GraphBatch batch, Targets targets, long seed) {
        Pass pass = new Pass(scope, batch, rules.training(), seed, 1);
        int burnIn = burnInRounds(rules.maxBurnIn(), seed);
        for (int round = 0; round < burnIn; round++) {
            pass.advance();
        }
        List<Tensor> logits = new ArrayList<>();
        for (int round = 0; round < settings.depth(); round++) {
            // The first quarter of the rounds adds nothing to the loss, so that the network may use them to explore.
            if (burnIn + round < settings.depth() / 4) {
                pass.round();
            } else {
                pass.search.countRound();
                logits.add(pass.round());
            }
        }
        Tensor satLogits = network.label(pass.search);
        Tensor allRounds = scope.concatColumns(logits.toArray(Tensor[]::new));
        AssignmentLoss.Weighting weighting =
                new AssignmentLoss.Weighting(pass.search.lossWeights(rules.emphasis()), rules.rankPower());
        Tensor loss = settings.loss()
                .of(pass.search.graph, targets.instances(), allRounds, weighting)
                .add(Layers.labelLoss(satLogits, targets.instances()));
        if (rules.judgesSearch() && targets.cores().stream().anyMatch(core -> !core.isEmpty())) {
            loss = loss.add(coreLoss(network.core(pass.search), batch, targets.cores()));
        }
        return new Trained(loss, satLogits, pass.search.bestLogits());
    }

    /** The mean cross-entropy over each formula's variables. A formula with no known core is masked. */
    private static Tensor coreLoss(Tensor logits, GraphBatch batch, List<BitSet> cores) {
        float[] targets = new float[batch.variables];
        float[] weights = new float[batch.variables];
        for (int f = 0; f < batch.size(); f++) {
            int first = batch.firstVariable[f];
            int end = batch.firstVariable[f + 1];
            if (!cores.get(f).isEmpty()) {
                BitSet core = cores.get(f);
                for (int v = core.nextSetBit(0); v >= 0; v = core.nextSetBit(v + 1)) {
                    targets[first + v - 1] = 1;
                }
                Arrays.fill(weights, first, end, 1f / (end - first) / batch.size());
            }
        }
        return Layers.crossEntropy(logits, targets, weights);
    }

    /** Half of the training steps first run some rounds without gradients, so that late states of a search are learnt too. */
    static int burnInRounds(int most, long seed) {
        Rng rng = new Rng(seed);
        return rng.nextBoolean() ? 0 : rng.nextInt(most + 1);
    }

    @Override
    public boolean weighsEffort() {
        return rules.judgesSearch();
    }

    @Override
    public List<Prediction> predict(Scope scope, GraphBatch batch, Rounds rounds, int start) {
        Pass pass = new Pass(scope, batch, rules.prediction(), start, start + 1);
        Prediction[] predictions = new Prediction[batch.size()];
        // For each formula of the pass, its place in the batch.
        int[] places = SparsePattern.countingTo(batch.size());
        for (int round = 0; rounds.allows(round); round++) {
            int[] unsolved = isWorthLookingAt(round, scope) ? pass.unsolved() : places;
            if (unsolved.length == 0) {
                break;
            }
            if (round % DROP_EVERY == 0 && unsolved.length < places.length) {
                pass.predict(false, places, predictions);
                pass.keep(unsolved);
                int[] before = places;
                places = IntStream.of(unsolved).map(f -> before[f]).toArray();
            }
            pass.advance();
        }
        pass.predict(true, places, predictions);
        return List.of(predictions);
    }

    private static boolean isWorthLookingAt(int round, Scope scope) {
        return scope.isOnDevice()
                ? round >= DROP_EVERY && (Integer.bitCount(round) == 1 || round % LOOK_EVERY_ON_DEVICE == 0)
                : round > 0;
    }

    /** The network and the search on one batch. It frees what each round no longer needs. */
    private final class Pass {
        private final Scope scope;
        private Search search;
        private RecurrentNetwork.Round round;
        private State state;

        Pass(Scope scope, GraphBatch batch, SearchRule rule, long seed, int starts) {
            this.scope = scope;
            LiteralGraph graph = new LiteralGraph(scope, batch);
            search = new Search(graph, rule, starts);
            round = network.roundOn(graph);
            state = network.start(graph, seed);
        }

        /** Takes a round, shows its assignment to the search, and returns that assignment's logits. */
        Tensor round() {
            scope.step(() -> {
                state = round.apply(state, search);
                return state.all();
            });
            Tensor logits = network.assignment(state, search.graph);
            scope.step(() -> {
                search.observe(network.sample(logits.detached(), state));
                return search.carried();
            });
            return logits;
        }

        /** A round without gradients. */
        void advance() {
            scope.advance(carried(), before -> {
                round();
                return carried();
            });
        }

        private List<Tensor> carried() {
            List<Tensor> carried = new ArrayList<>(state.all());
            carried.addAll(search.carried());
            return carried;
        }

        /** Their places in the pass. */
        int[] unsolved() {
            NotANumberException.check(search.bestLogits().toArray());
            float[] fewest = search.fewest().toArray();
            return IntStream.range(0, fewest.length).filter(f -> fewest[f] > 0).toArray();
        }

        /** Goes on with some of the formulas alone. */
        void keep(int[] formulas) {
            LiteralGraph graph = search.graph;
            LiteralGraph smaller = new LiteralGraph(
                    scope,
                    new GraphBatch(IntStream.of(formulas)
                            .mapToObj(graph.batch.formulas::get)
                            .toList()));
            scope.advance(carried(), before -> {
                state = new State(
                        state.literals().stream()
                                .map(graph.pickingLiterals(formulas)::matMul)
                                .toList(),
                        state.clauses().stream()
                                .map(graph.clauses.picking(formulas)::matMul)
                                .toList());
                search = search.keeping(formulas, smaller);
                return carried();
            });
            round = network.roundOn(smaller);
        }

        /** Writes the predictions for the solved formulas, or for all, to their places. A formula that is solved has no core. */
        void predict(boolean all, int[] places, Prediction[] predictions) {
            GraphBatch batch = search.graph.batch;
            float[] fewest = search.fewest().toArray();
            float[] best = NotANumberException.check(search.bestLogits().toArray());
            boolean withCores = all && IntStream.range(0, fewest.length).anyMatch(f -> fewest[f] > 0);
            float[] cores =
                    withCores ? NotANumberException.check(network.core(search).toArray()) : new float[0];
            float[] labels = NotANumberException.check(network.label(search).toArray());
            for (int f = 0; f < places.length; f++) {
                boolean solved = fewest[f] == 0;
                int first = batch.firstVariable[f];
                if (all || solved) {
                    predictions[places[f]] = Predictions.scored(
                            labels[f],
                            batch.bestAssignment(f, best),
                            VariableProbabilities.of(
                                    batch.formulas.get(f).variables(),
                                    v -> solved ? 0 : Prediction.probabilityOf(cores[first + v - 1])));
                }
            }
        }
    }
}
