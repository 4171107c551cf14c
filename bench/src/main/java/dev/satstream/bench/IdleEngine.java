package dev.satstream.bench;

import dev.satstream.model.tape.Arena;
import dev.satstream.model.tape.Kernels;
import dev.satstream.model.tape.Node;
import dev.satstream.model.tape.Storage;
import dev.satstream.model.tape.Tape;
import dev.satstream.model.tape.TapeScope;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Engine;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.SparsePattern;
import dev.satstream.model.tensor.Tensor;
import java.lang.reflect.Proxy;
import java.util.List;

/** A GPU that takes no time: the networks and the tape run as they would for a real one, and every kernel does nothing. */
final class IdleEngine extends Engine {
    private record Shape(int rows, int columns) implements Storage<Shape> {
        @Override
        public Shape rowRange(int first, int count) {
            return new Shape(count, columns);
        }

        @Override
        public int blockRows() {
            return rows;
        }
    }

    private static final class Shapes extends Arena<Shape> {
        @Override
        protected long sizeOf(int rows, int columns) {
            return (long) rows * columns;
        }

        @Override
        protected Shape cut(int rows, int columns) {
            return new Shape(rows, columns);
        }

        @Override
        protected Shape reshape(Shape matrix, int rows, int columns) {
            return cut(rows, columns);
        }

        @Override
        public Shape lasting(int rows, int columns) {
            return cut(rows, columns);
        }
    }

    @SuppressWarnings("unchecked") // It takes any matrix.
    private final Kernels<Shape> kernels = idle(Kernels.class);

    IdleEngine() {
        super(1);
    }

    /** Its methods return zeros, or another such object. */
    private static <T> T idle(Class<T> type) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    Class<?> result = method.getReturnType();
                    if (result == float[].class && arguments[0] instanceof Shape shape) {
                        return new float[shape.rows * shape.columns];
                    }
                    return result.isInterface() ? idle(result) : null;
                }));
    }

    @Override
    public String name() {
        return "idle";
    }

    @Override
    protected String device() {
        return "no device";
    }

    @Override
    public boolean isGpu() {
        return true;
    }

    @Override
    public long passEdges(int width) {
        return Long.MAX_VALUE;
    }

    @Override
    public BoundWeights bind(List<BoundWeights.Dimensions> tensors, float[] weights, boolean gradients) {
        return new BoundWeights() {
            @Override
            public Scope open() {
                List<Node<Shape>> parameters = tensors.stream()
                        .map(tensor -> new Shape(tensor.rows(), tensor.columns()))
                        .map(shape -> Node.parameter(shape, gradients ? shape : null))
                        .toList();
                return new TapeScope<>(new Tape<>(kernels, new Shapes(), gradients), parameters) {
                    @Override
                    public Tensor noise(SparsePattern formulas, long[] seeds, int width) {
                        return zeros(2 * formulas.columns, width);
                    }
                };
            }

            @Override
            public float[] gradient() {
                return new float[weights.length];
            }
        };
    }
}
