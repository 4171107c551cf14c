package dev.satstream.model.network;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.core.score.Prediction;
import dev.satstream.core.score.VariableProbabilities;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.network.RecurrentNetwork.State;
import dev.satstream.model.search.Search;
import dev.satstream.model.search.SearchRule;
import dev.satstream.model.search.SearchState;
import dev.satstream.model.tensor.NotANumberException;
import dev.satstream.model.tensor.Scope;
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

    private final ModelSettings settings;
    private final RecurrentRevision revision;
    private final RecurrentNetwork network;

    UnrolledSearch(ParameterLayout layout, ModelSettings settings) {
        this.settings = settings;
        revision = RecurrentRevision.of(settings);
        network = revision.cavity()
                ? new CavityLpgnn(layout, settings.width())
                : new RecurrentLpgnn(layout, settings.width(), revision);
    }

    @Override
    public Trained train(Scope scope, GraphBatch batch, Targets targets, long seed) {
        Pass pass = new Pass(scope, batch, revision.rule(), seed, 1);
        int burnIn = burnInRounds(settings, seed);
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
        pass.search.readBack();
        Tensor satLogits = network.label(pass.all, scope);
        Tensor allRounds = scope.concatColumns(logits.toArray(Tensor[]::new));
        AssignmentLoss.Weighting weighting =
                new AssignmentLoss.Weighting(pass.search.lossWeights(revision.emphasis()), revision.rankPower());
        Tensor loss = settings.loss()
                .of(pass.graph, targets.instances(), allRounds, weighting)
                .add(Layers.labelLoss(satLogits, targets.instances()));
        if (revision.cavity() && targets.cores().stream().anyMatch(core -> !core.isEmpty())) {
            loss = loss.add(coreLoss(network.core(pass.all, pass.graph), batch, targets.cores()));
        }
        float[] values = satLogits.toArray();
        return new Trained(
                loss,
                IntStream.range(0, batch.size())
                        .mapToObj(f ->
                                Predictions.brief(values[f], pass.all.get(f).bestLogits()))
                        .toList());
    }

    /** The mean cross-entropy over each formula's variables. A formula with no known core is masked. */
    private static Tensor coreLoss(Tensor logits, GraphBatch batch, List<BitSet> cores) {
        float[] targets = new float[batch.variables];
        float[] weights = new float[batch.variables];
        for (int f = 0; f < batch.size(); f++) {
            int first = batch.firstVariable[f];
            int end = batch.firstVariable[f + 1];
            if (!cores.get(f).isEmpty()) {
                cores.get(f).stream().forEach(v -> targets[first + v - 1] = 1);
                Arrays.fill(weights, first, end, 1f / (end - first) / batch.size());
            }
        }
        return Layers.crossEntropy(logits, targets, weights);
    }

    /** Half of the training steps first run some rounds without gradients, so that late states of a search are learnt too. */
    static int burnInRounds(ModelSettings settings, long seed) {
        Rng rng = new Rng(seed);
        return rng.nextBoolean()
                ? 0
                : rng.nextInt(RecurrentRevision.of(settings).maxBurnIn() + 1);
    }

    @Override
    public boolean weighsEffort() {
        return revision.cavity();
    }

    @Override
    public List<Prediction> predict(Scope scope, GraphBatch batch, Rounds rounds, int start) {
        Pass pass = new Pass(scope, batch, revision.predictionRule(), start, start + 1);
        for (int round = 0; rounds.allows(round); round++) {
            if (pass.search.isWorthReadingAt(round)) {
                int[] unsolved = pass.unsolved();
                if (unsolved.length == 0) {
                    break;
                }
                if (round % DROP_EVERY == 0 && unsolved.length < pass.open.size()) {
                    pass.keep(unsolved);
                }
            }
            pass.advance();
        }
        return pass.predictions();
    }

    /** The network and the search on one batch. It frees what each round no longer needs. */
    private final class Pass {
        private final Scope scope;
        private final SearchRule rule;
        private final List<SearchState> all;
        private List<SearchState> open;
        private LiteralGraph graph;
        private Search search;
        private RecurrentNetwork.Round round;
        private State state;

        Pass(Scope scope, GraphBatch batch, SearchRule rule, long seed, int starts) {
            this.rule = rule;
            this.scope = scope;
            all = batch.formulas.stream()
                    .map(formula -> new SearchState(formula, rule, starts))
                    .toList();
            searchOn(all, batch);
            state = network.start(graph, seed);
        }

        private void searchOn(List<SearchState> states, GraphBatch batch) {
            open = states;
            graph = new LiteralGraph(scope, batch, revision.damped());
            search = Search.of(graph, states, rule);
            round = network.roundOn(graph);
        }

        /** Takes a round, shows its assignment to the search, and returns that assignment's logits. */
        Tensor round() {
            scope.step(() -> {
                state = round.apply(state, search);
                return state.all();
            });
            Tensor logits = network.assignment(state, graph);
            search.observe(network.sample(logits, state));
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

        /** Their places in the batch. */
        int[] unsolved() {
            search.readBack();
            if (open.stream().anyMatch(SearchState::hasDiverged)) {
                throw new NotANumberException();
            }
            return IntStream.range(0, open.size())
                    .filter(f -> !open.get(f).isSolved())
                    .toArray();
        }

        /** Goes on with some of the formulas alone. */
        void keep(int[] formulas) {
            scope.advance(state.all(), old -> {
                state = new State(
                        graph.literalRows(state.literals(), formulas), graph.clauseRows(state.clauses(), formulas));
                return state.all();
            });
            List<SearchState> states =
                    IntStream.of(formulas).mapToObj(open::get).toList();
            searchOn(
                    states,
                    new GraphBatch(states.stream().map(one -> one.formula).toList()));
        }

        /** A formula that is solved has no core. */
        List<Prediction> predictions() {
            float[] cores = unsolved().length == 0
                    ? new float[0]
                    : NotANumberException.check(network.core(open, graph).toArray());
            float[] labels = NotANumberException.check(network.label(all, scope).toArray());
            List<Prediction> predictions = new ArrayList<>();
            int place = 0;
            for (SearchState one : all) {
                Formula formula = one.formula;
                int first = graph.batch.firstVariable[place];
                place += place < open.size() && open.get(place).equals(one) ? 1 : 0;
                predictions.add(Predictions.scored(
                        labels[predictions.size()],
                        one.bestLogits(),
                        VariableProbabilities.of(
                                formula.variables(),
                                v -> one.isSolved() ? 0 : Prediction.probabilityOf(cores[first + v - 1]))));
            }
            return predictions;
        }
    }
}
