package dev.satstream.model.network;

import dev.satstream.core.Rng;
import dev.satstream.model.graph.LiteralGraph;
import dev.satstream.model.network.Layers.Dense;
import dev.satstream.model.network.Layers.Projection;
import dev.satstream.model.search.SatEstimate;
import dev.satstream.model.search.Search;
import dev.satstream.model.tensor.HopStack;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.List;

/**
 * The default network: a few {@link Hop}s, applied again and again to a state for each literal.
 *
 * <p>It is the primal step of a Lagrangian search. As in the breakout method (Morris, 1993) and discrete Lagrangian search
 * (Shang and Wah, 1998), a clause's multiplier grows while the clause stays violated. It weighs both the clause's messages and
 * its share of the loss, which pushes the search out of local minima.
 */
final class CavityLpgnn implements RecurrentNetwork {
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
    private final float[] rotation;
    private final Dense clause;
    private final List<Hop> hops;
    private final Projection output;
    private final CoreHead coreHead;
    private final ParameterLayout.Weight trust;

    CavityLpgnn(ParameterLayout layout, int width) {
        this.width = width;
        rotation = rotation(width);
        clause = Hop.clauseBias(layout, Search.CLAUSE_FEATURES + LiteralGraph.WIDTH_FEATURES, width);
        hops = Hop.several(layout, "hops.", HOPS, width);
        output = Projection.of(layout, "output", width, 1, Layers.BRANCH_GAIN);
        coreHead = new CoreHead(layout, width);
        trust = layout.add("trust", 0, 0, 1, 1);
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

    /** The literals' states, and then their noise. */
    @Override
    public State start(LiteralGraph graph, long seed) {
        Tensor noise = graph.noise(width, seed);
        return new State(List.of(noise, noise.affine(NOISE, 0)), List.of());
    }

    @Override
    public Round roundOn(LiteralGraph graph) {
        Scope scope = graph.scope;
        HopStack stack = Hop.stack(hops, graph);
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
        return coreHead.logits(search);
    }
}
