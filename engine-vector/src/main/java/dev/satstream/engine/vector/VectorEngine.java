package dev.satstream.engine.vector;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.engine.vector.kernel.Matrix;
import dev.satstream.engine.vector.kernel.Product;
import dev.satstream.engine.vector.kernel.VectorSupport;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.Scope;
import java.util.ArrayList;
import java.util.List;

/** The CPU engine. Its passes are small enough for the cache, and it loads no native library. */
public final class VectorEngine extends Engine {
    // Edges times width. A round of this size stays within a second-level cache of 1 MiB.
    private static final long PASS_FLOATS = 32_000;

    private final ThreadLocal<Arena> arenas = ThreadLocal.withInitial(Arena::new);

    public VectorEngine(int threads) {
        super(threads);
        VectorSupport.problem().ifPresent(problem -> {
            throw new BadSettingException(
                    "the vector engine cannot run, since " + problem + "; use the pytorch engine", Setting.ENGINE);
        });
    }

    @Override
    public String name() {
        return "vector";
    }

    @Override
    protected String device() {
        return "cpu with " + Float.SIZE * VectorSupport.lanes() + "-bit vectors";
    }

    @Override
    public long passEdges(int width) {
        return PASS_FLOATS / width;
    }

    @Override
    public float[] multiply(float[] a, float[] b, int depth) {
        int rows = a.length / depth;
        int columns = b.length / depth;
        Arena arena = arenas.get();
        Matrix left = arena.take(rows, depth).load(a, 0);
        Matrix right = arena.take(depth, columns).load(b, 0);
        Matrix product = arena.take(rows, columns);
        Product.multiply(left, right, 0, null, product);
        float[] values = new float[rows * columns];
        product.store(values, 0);
        List.of(left, right, product).forEach(arena::release);
        return values;
    }

    @Override
    public BoundWeights bind(List<BoundWeights.Dimensions> tensors, float[] weights, boolean gradients) {
        List<Node> parameters = new ArrayList<>();
        int at = 0;
        for (BoundWeights.Dimensions tensor : tensors) {
            parameters.add(
                    Node.parameter(Matrix.zeros(tensor.rows(), tensor.columns()).load(weights, at), gradients));
            at += tensor.size();
        }
        return new BoundWeights() {
            @Override
            public Scope open() {
                return new VectorScope(new Tape(arenas.get(), gradients), parameters);
            }

            @Override
            public float[] gradient() {
                float[] values = new float[weights.length];
                int next = 0;
                for (Node parameter : parameters) {
                    requireNonNull(parameter.finalGradient(arenas.get())).store(values, next);
                    next += parameter.value.rows() * parameter.value.columns();
                }
                return values;
            }
        };
    }
}
