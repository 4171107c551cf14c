package dev.satstream.model.network;

import dev.satstream.core.Rng;
import dev.satstream.core.score.Multipliers;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.graph.Membership;
import dev.satstream.model.layers.Layers;
import dev.satstream.model.layers.Layers.Dense;
import dev.satstream.model.layers.Layers.Norm;
import dev.satstream.model.layers.Layers.Projection;
import dev.satstream.model.layers.ParameterLayout;
import dev.satstream.model.search.CoreEstimate;
import dev.satstream.model.search.RecurrentNetwork;
import dev.satstream.model.search.SatEstimate;
import dev.satstream.model.search.Search;
import dev.satstream.model.search.SearchRule;
import dev.satstream.model.tensor.Cavity;
import dev.satstream.model.tensor.HopStack;
import dev.satstream.model.tensor.PairedLayer;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The default model: a search in which a small network picks each round's assignment. A round goes like this:
 *
 * <ol>
 *   <li>Each literal's state gets fresh noise.
 *   <li>Four {@link Hop}s pass messages from the literals through their clauses and back.
 *   <li>Each variable is drawn by the difference of its two literals' outputs.
 *   <li>The {@link Search} keeps the best assignment so far, and raises the multiplier of each violated clause.
 * </ol>
 *
 * <p>As in the breakout method (Morris, 1993) and discrete Lagrangian search (Shang and Wah, 1998), the multipliers push the search
 * out of local minima: one weighs both its clause's messages and its share of the loss. {@link UnrolledSearch} runs the rounds. All
 * constants were tuned on formulas outside every test split.
 */
final class RecurrentLpgnn implements RecurrentNetwork {

    static final Rules RULES = new Rules(
            new SearchRule(
                    new Multipliers(/* growth= */ 6, /* decay= */ 0.02f),
                    /* boost= */ 0,
                    /* rooted= */ true,
                    /* withExpectation= */ false),
            // A long search adds up larger multipliers than training has seen, so they grow more slowly in it.
            new SearchRule(
                    new Multipliers(/* growth= */ 1.5f, /* decay= */ 0.02f),
                    /* boost= */ 12,
                    /* rooted= */ true,
                    /* withExpectation= */ false),
            /* emphasis= */ 4,
            /* rankPower= */ 2,
            /* maxBurnIn= */ 16,
            /* judgesSearch= */ true);

    static final Architecture.Revision REVISION = revision(RULES, GraphBatch::evenlyDampedEdges);

    // An encoding spreads one move over several variables, so a change has to travel before the multipliers judge it.
    private static final int HOPS = 4;
    // Without fresh noise a search falls into cycles, and symmetric variables such as colours stay undecided.
    private static final double NOISE = 0.4;
    // The standard deviation of the noise that turns rounding a logit into drawing by it.
    private static final double LOGISTIC_SPREAD = Math.PI / Math.sqrt(3);
    // A search is chaotic, so a gradient that went back through all rounds would be mostly noise.
    private static final float GRADIENT_PER_ROUND = 0.5f;
    // The trust starts near 0. It is one weight, which Adam moves by about the learning rate per step, so it is scaled
    // up.
    private static final double TRUST_SCALE = 10;
    private static final double TRUST_START = -2;
    // Its probability rounds to 1.
    private static final float PROVED = 40;

    private final int width;
    private final Function<GraphBatch, Cavity.Edges> edges;
    private final Rules rules;
    private final float[] rotation;
    private final Dense clause;
    private final List<Hop> hops;
    private final Projection output;
    private final CoreHead coreHead;
    private final ParameterLayout.Weight trust;

    private RecurrentLpgnn(ParameterLayout layout, int width, Rules rules, Function<GraphBatch, Cavity.Edges> edges) {
        this.width = width;
        this.rules = rules;
        this.edges = edges;
        rotation = rotation(width);
        clause = Hop.clauseBias(layout, Search.CLAUSE_FEATURES + LiteralGraph.WIDTH_FEATURES, width);
        hops = Hop.several(layout, "hops.", HOPS, width);
        output = Projection.of(layout, "output", width, 1, Layers.BRANCH_GAIN);
        coreHead = new CoreHead(layout, width);
        trust = layout.add("trust", 0, 0, 1, 1);
    }

    /** Its defaults. Earlier revisions differ only in the rules and in the damping of the edges. */
    static Architecture.Revision revision(Rules rules, Function<GraphBatch, Cavity.Edges> edges) {
        return new Architecture.Revision(
                (layout, settings) ->
                        new UnrolledSearch(settings, new RecurrentLpgnn(layout, settings.width(), rules, edges)),
                /* width= */ 16,
                /* depth= */ 6,
                AssignmentLoss.CLAUSE,
                new Architecture.Held(/* perNode= */ 40, /* perEdge= */ 12),
                // The start on a new family takes a number of steps, and not of formulas, so the batches are small.
                new Architecture.Tuning(/* muon= */ true, /* batchSize= */ 8, /* learningRate= */ 0.005));
    }

    /**
     * An orthogonal matrix with no short period: Hartley's transform, with random signs. It turns one round's noise into the next
     * one's, so that none has to be sent to a GPU.
     */
    private static float[] rotation(int width) {
        Rng rng = new Rng(width);
        float[] matrix = new float[width * width];
        for (int row = 0; row < width; row++) {
            double scale = (rng.nextBoolean() ? 1 : -1) / Math.sqrt(width);
            for (int column = 0; column < width; column++) {
                double angle = 2 * Math.PI * row * column / width;
                matrix[row * width + column] = (float) (scale * (StrictMath.cos(angle) + StrictMath.sin(angle)));
            }
        }
        return matrix;
    }

    @Override
    public Rules rules() {
        return rules;
    }

    /** The literals' states, and then their noise. */
    @Override
    public State start(LiteralGraph graph, long seed) {
        Tensor noise = graph.noise(width, seed);
        return new State(List.of(noise, noise.affine(NOISE, 0)), List.of());
    }

    @Override
    public Round roundOn(LiteralGraph graph) {
        Scope scope = graph.scope;
        HopStack stack = Hop.stack(hops, scope, edges.apply(graph.batch));
        Tensor widths = graph.widthFeatures();
        Tensor turn = scope.constant(rotation, width, width);
        return (state, search) -> {
            Tensor noise = scope.linear(turn, null, false, state.literals().get(1));
            Tensor literals = state.literals()
                    .get(0)
                    .withGradientTimes(GRADIENT_PER_ROUND)
                    .add(noise);
            Tensor clauses = clause.apply(search.clauseFeatures(), widths);
            return new State(
                    List.of(stack.apply(literals, clauses, search.weights().transposed()), noise), List.of());
        };
    }

    @Override
    public Tensor assignment(State state, LiteralGraph graph) {
        return graph.difference(output.apply(state.literals().get(0)));
    }

    /**
     * Draws each variable by its probability. Rounding would violate the same clauses of a symmetric formula again and again, such as
     * every "at least one" of a permutation. Their multipliers would stay equal, and so training would never break the symmetry.
     */
    @Override
    public Tensor sample(Tensor logits, State state) {
        Tensor noise =
                state.literals().get(1).splitRows(logits.rows(), logits.rows()).get(0);
        return logits.add(noise.splitColumns(1, width - 1).get(0).affine(LOGISTIC_SPREAD / NOISE, 0));
    }

    /** Training sets only how far to trust the estimate, from not at all to fully. So a stream can make it less sure, but never surer. */
    @Override
    public Tensor label(Search search) {
        Scope scope = search.graph.scope;
        return scope.addLinear(
                search.isUnsolved().affine(-PROVED, PROVED).transposed(),
                trust.in(scope).affine(TRUST_SCALE, TRUST_START).sigmoid(),
                null,
                SatEstimate.logits(search).transposed());
    }

    @Override
    public Tensor core(Search search) {
        return coreHead.logits(search, edges.apply(search.graph.batch));
    }

    /**
     * Messages from the literals through their clauses and back, and then an update of the literals' states. A clause tells a literal
     * relu(its own bias + what its other literals have sent). That is a learned form of the LP residual max(0, 1 − Σz) without the receiver,
     * which says how much the clause needs it.
     */
    record Hop(Projection message, Dense sum, Projection difference, Dense output, Norm norm) {
        // Below 1, since a clause adds up several messages.
        private static final double MESSAGE_GAIN = 0.4;
        // The hidden layer adds up two products, whose inputs each add up two rows.
        private static final double HIDDEN_GAIN = 0.5;
        private static final double CLAUSE_GAIN = 0.8;

        static List<Hop> several(ParameterLayout layout, String prefix, int count, int width) {
            return IntStream.range(0, count)
                    .mapToObj(i -> of(layout, prefix + i, width))
                    .toList();
        }

        /** The layer that makes each clause's bias from so many features. */
        static Dense clauseBias(ParameterLayout layout, int features, int width) {
            return Dense.of(layout, "clause", features, width, CLAUSE_GAIN);
        }

        private static Hop of(ParameterLayout layout, String name, int width) {
            return new Hop(
                    Projection.of(layout, name + ".message", width, width, MESSAGE_GAIN),
                    Dense.of(layout, name + ".sum", 2 * width, width, HIDDEN_GAIN),
                    Projection.of(layout, name + ".difference", 2 * width, width, HIDDEN_GAIN),
                    Dense.of(layout, name + ".output", width, width, Layers.BRANCH_GAIN),
                    Norm.of(layout, name + ".norm", width));
        }

        private HopStack.Weights in(Scope scope) {
            return new HopStack.Weights(
                    message.weight().in(scope),
                    sum.weight().in(scope),
                    sum.bias().in(scope),
                    difference.weight().in(scope),
                    output.weight().in(scope),
                    output.bias().in(scope),
                    norm.scale().in(scope),
                    norm.shift().in(scope));
        }

        static HopStack stack(List<Hop> hops, Scope scope, Cavity.Edges edges) {
            return scope.fusedHops(hops.stream().map(hop -> hop.in(scope)).toList(), edges)
                    .orElseGet(() -> inPlainOperations(hops, scope, scope.cavity(edges)));
        }

        private static HopStack inPlainOperations(List<Hop> hops, Scope scope, Cavity cavity) {
            List<PairedLayer> hidden = hops.stream()
                    .map(hop -> scope.pairedLayer(
                            hop.sum.weight().in(scope),
                            hop.difference.weight().in(scope),
                            hop.sum.bias().in(scope)))
                    .toList();
            return (literals, clauses, multipliers) -> {
                Cavity.Messages weighted = cavity.weightedBy(multipliers);
                Tensor state = literals;
                for (int i = 0; i < hops.size(); i++) {
                    Hop hop = hops.get(i);
                    PairedLayer layer = hidden.get(i);
                    Tensor before = state;
                    state = scope.step(() -> {
                                Tensor messages = weighted.apply(hop.message.apply(before), clauses);
                                return List.of(hop.norm.apply(hop.output.addTo(before, layer.apply(before, messages))));
                            })
                            .get(0);
                }
                return state;
            };
        }
    }

    /**
     * Predicts an unsatisfiable core from the multipliers that a search has left. It corrects {@link CoreEstimate}, so that a model that
     * has seen no core still has that. No gradient goes from here into the search.
     */
    private static final class CoreHead {
        private static final int HOPS = 2;
        private static final int FEATURES = 4;
        // An excess below this share of the mean counts as none.
        private static final double FLOOR = 0.1;

        private final int width;
        private final Dense clause;
        private final List<Hop> hops;
        private final Dense output;

        CoreHead(ParameterLayout layout, int width) {
            this.width = width;
            clause = Dense.of(layout, "core.clause", FEATURES + LiteralGraph.WIDTH_FEATURES, width, Layers.UNIT_GAIN);
            hops = Hop.several(layout, "core.hops.", HOPS, width);
            output = Dense.of(layout, "core.output", width, 1, Layers.HEAD_GAIN);
        }

        /** [variables, 1]. */
        Tensor logits(Search search, Cavity.Edges edges) {
            LiteralGraph graph = search.graph;
            Scope scope = graph.scope;
            Tensor literals = Hop.stack(hops, scope, edges)
                    .apply(
                            scope.ones(graph.literals(), width),
                            clause.apply(features(search), graph.widthFeatures()),
                            scope.ones(graph.batch.clauses, 1));
            return output.addTo(CoreEstimate.logits(search), graph.sum(literals));
        }

        /** [clauses, FEATURES]. Multipliers count against their formula's mean, which changes little with the length of the search. */
        private static Tensor features(Search search) {
            Membership clauses = search.graph.clauses;
            Tensor relative = clauses.overMean(search.excess());
            // Several violated clauses suggest several cores, and a proof needs only one of them.
            Tensor violated = clauses.spread(search.fewest().atLeast(1).log());
            return search.graph
                    .scope
                    .concatRows(
                            relative.div(relative.affine(1, FLOOR)),
                            relative.div(relative.affine(1, 1)),
                            relative.sqrt().affine(0.5, 0),
                            violated)
                    .transposed();
        }
    }
}
