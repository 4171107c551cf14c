package dev.satstream.model.layers;

import dev.satstream.core.Rng;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Where each named weight tensor lies in a model's one flat array. A network fills it in as it is built. */
public final class ParameterLayout {
    /** A tensor that starts as {@code mean} plus noise of the given spread. */
    public record Weight(int index, String name, List<Long> shape, float mean, float spread) {
        public int size() {
            return (int) shape.stream().mapToLong(Long::longValue).reduce(1, (a, b) -> a * b);
        }

        /** As a matrix whose rows are its last dimension. */
        public BoundWeights.Dimensions dimensions() {
            int columns = shape.get(shape.size() - 1).intValue();
            return new BoundWeights.Dimensions(size() / columns, columns);
        }

        public Tensor in(Scope scope) {
            return scope.parameter(index);
        }
    }

    /** Where a matrix lies in the array, row by row. */
    public record WeightMatrix(int offset, int rows, int columns) {
        public int size() {
            return rows * columns;
        }
    }

    private final List<Weight> weights = new ArrayList<>();

    public Weight add(String name, double mean, double spread, long... shape) {
        Weight weight =
                new Weight(weights.size(), name, Arrays.stream(shape).boxed().toList(), (float) mean, (float) spread);
        weights.add(weight);
        return weight;
    }

    public List<Weight> weights() {
        return weights;
    }

    public List<WeightMatrix> matrices() {
        List<WeightMatrix> matrices = new ArrayList<>();
        int offset = 0;
        for (Weight weight : weights) {
            if (weight.shape().size() == 2) {
                matrices.add(new WeightMatrix(
                        offset, weight.dimensions().rows(), weight.dimensions().columns()));
            }
            offset += weight.size();
        }
        return matrices;
    }

    public int size() {
        return weights.stream().mapToInt(Weight::size).sum();
    }

    public float[] initial(long seed) {
        float[] values = new float[size()];
        int at = 0;
        for (Weight weight : weights) {
            Rng rng = new Rng(seed, weight.name().hashCode());
            for (int end = at + weight.size(); at < end; at++) {
                values[at] = weight.mean() + weight.spread() * rng.nextNoise();
            }
        }
        return values;
    }
}
