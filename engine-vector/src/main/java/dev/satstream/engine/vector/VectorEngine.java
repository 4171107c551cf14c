package dev.satstream.engine.vector;

import static java.util.Objects.requireNonNull;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.Setting;
import dev.satstream.engine.vector.kernel.Matrix;
import dev.satstream.engine.vector.kernel.VectorKernels;
import dev.satstream.engine.vector.kernel.VectorSupport;
import dev.satstream.model.tape.Kernels;
import dev.satstream.model.tape.Node;
import dev.satstream.model.tape.Tape;
import dev.satstream.model.tape.TapeScope;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.Scope;
import java.util.ArrayList;
import java.util.List;

/** The CPU engine. Its passes are small enough for the cache, and it loads no native library. */
public final class VectorEngine extends Engine {
    // Edges times width. A round of this size stays within a second-level cache of 1 MiB.
    private static final long PASS_FLOATS = 32_000;

    private final Kernels<Matrix> kernels = new VectorKernels();
    private final ThreadLocal<HeapArena> arenas = ThreadLocal.withInitial(HeapArena::new);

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
    public BoundWeights bind(List<BoundWeights.Dimensions> tensors, float[] weights, boolean gradients) {
        List<Node<Matrix>> parameters = new ArrayList<>();
        int at = 0;
        for (BoundWeights.Dimensions tensor : tensors) {
            parameters.add(Node.parameter(
                    Matrix.zeros(tensor.rows(), tensor.columns()).load(weights, at),
                    gradients ? Matrix.zeros(tensor.rows(), tensor.columns()) : null));
            at += tensor.size();
        }
        return new BoundWeights() {
            @Override
            public Scope open() {
                return new TapeScope<>(new Tape<>(kernels, arenas.get(), gradients), parameters);
            }

            @Override
            public float[] gradient() {
                Tape<Matrix> tape = new Tape<>(kernels, arenas.get(), gradients);
                float[] values = new float[weights.length];
                int next = 0;
                for (Node<Matrix> parameter : parameters) {
                    Matrix gradient = requireNonNull(tape.finalGradient(parameter));
                    gradient.store(values, next);
                    next += gradient.rows() * gradient.columns();
                }
                return values;
            }
        };
    }
}
