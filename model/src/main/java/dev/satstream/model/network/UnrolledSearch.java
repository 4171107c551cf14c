package dev.satstream.model.network;

import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import dev.satstream.core.score.Prediction;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.network.RecurrentLpgnn.State;
import dev.satstream.model.search.Search;
import dev.satstream.model.search.SearchState;
import dev.satstream.model.tensor.NotANumberException;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Runs the rounds of a {@link RecurrentLpgnn}: a fixed number to train it, and until each formula is solved to predict. */
final class UnrolledSearch implements Network {
    private static final int MAX_BURN_IN = 32;
    // How often a prediction looks for solved formulas to drop from its batch.
    private static final int DROP_EVERY = 8;

    private final ModelSettings settings;
    private final RecurrentRevision revision;
    private final RecurrentLpgnn network;

    UnrolledSearch(ParameterLayout layout, ModelSettings settings) {
        this.settings = settings;
        revision = RecurrentRevision.ALL.get(settings.revision() - 1);
        network = new RecurrentLpgnn(layout, settings.width(), revision);
    }

    @Override
    public Trained train(Scope scope, GraphBatch batch, List<Instance> instances, long seed) {
        Pass pass = new Pass(scope, batch, seed);
        int burnIn = burnInRounds(seed);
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
        Tensor satLogits = pass.satLogits();
        Tensor allRounds = scope.concatColumns(logits.toArray(Tensor[]::new));
        AssignmentLoss.Weighting weighting =
                new AssignmentLoss.Weighting(pass.search.lossWeights(revision.emphasis()), revision.rankPower());
        return new Trained(
                settings.loss()
                        .of(pass.graph, instances, allRounds, weighting)
                        .add(Layers.labelLoss(satLogits, instances)),
                SearchState.predictions(pass.all, satLogits.toArray(), false));
    }

    /** Half of the training steps first run some rounds without gradients, so that late states of a search are learnt too. */
    static int burnInRounds(long seed) {
        Rng rng = new Rng(seed);
        return rng.nextBoolean() ? 0 : rng.nextInt(MAX_BURN_IN + 1);
    }

    @Override
    public List<Prediction> predict(Scope scope, GraphBatch batch, Rounds rounds, long seed) {
        Pass pass = new Pass(scope, batch, seed);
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
        pass.readBack();
        return SearchState.predictions(
                pass.all, NotANumberException.check(pass.satLogits().toArray()), true);
    }

    /** The network and the search on one batch. It frees what each round no longer needs. */
    private final class Pass {
        private final Scope scope;
        private final RecurrentLpgnn.Layer layer;
        private final List<SearchState> all;
        private List<SearchState> open;
        private LiteralGraph graph;
        private Search search;
        private State state;

        Pass(Scope scope, GraphBatch batch, long seed) {
            this.scope = scope;
            all = batch.formulas.stream()
                    .map(formula -> new SearchState(formula, revision.rule()))
                    .toList();
            searchOn(all, batch);
            layer = network.layer(scope);
            state = network.start(graph, seed);
        }

        private void searchOn(List<SearchState> states, GraphBatch batch) {
            open = states;
            graph = new LiteralGraph(scope, batch, revision.damped());
            search = Search.of(graph, states, revision.rule(), revision.seesNearMisses());
        }

        /** Takes a round, shows its assignment to the search, and returns that assignment's logits. */
        Tensor round() {
            scope.step(() -> {
                state = layer.round(state, graph, search);
                return List.of(state.literals(), state.clauses());
            });
            Tensor logits = network.assignment(state, graph);
            search.observe(logits);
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
            List<Tensor> carried = new ArrayList<>(List.of(state.literals(), state.clauses()));
            carried.addAll(search.carried());
            return carried;
        }

        void readBack() {
            search.readBack();
            if (open.stream().anyMatch(SearchState::hasDiverged)) {
                throw new NotANumberException();
            }
        }

        /** Their places in the batch. */
        int[] unsolved() {
            readBack();
            return IntStream.range(0, open.size())
                    .filter(f -> !open.get(f).isSolved())
                    .toArray();
        }

        /** Goes on with some of the formulas alone. */
        void keep(int[] formulas) {
            List<Tensor> kept =
                    scope.advance(List.of(state.literals(), state.clauses()), old -> graph.select(old, formulas));
            state = new State(kept.get(0), kept.get(1));
            List<SearchState> states =
                    IntStream.of(formulas).mapToObj(open::get).toList();
            searchOn(
                    states,
                    new GraphBatch(states.stream().map(one -> one.formula).toList()));
        }

        Tensor satLogits() {
            return network.label(SearchState.features(all, revision.classifierFeatures(), scope));
        }
    }
}
