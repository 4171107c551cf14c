package dev.satstream.model.network;

import dev.satstream.core.Rng;
import dev.satstream.model.tensor.BoundWeights;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Where each named weight tensor lies in a model's one flat array. A network fills it in as it is built. */
final class ParameterLayout {
    /** A tensor that starts as {@code mean} plus noise of the given spread. */
    record Weight(int index, String name, List<Long> shape, float mean, float spread) {
        int size() {
            return (int) shape.stream().mapToLong(Long::longValue).reduce(1, (a, b) -> a * b);
        }

        /** As a matrix whose rows are its last dimension. */
        BoundWeights.Dimensions dimensions() {
            int columns = shape.get(shape.size() - 1).intValue();
            return new BoundWeights.Dimensions(size() / columns, columns);
        }

        Tensor in(Scope scope) {
            return scope.parameter(index);
        }
    }

    private final List<Weight> weights = new ArrayList<>();

    Weight add(String name, double mean, double spread, long... shape) {
        Weight weight =
                new Weight(weights.size(), name, Arrays.stream(shape).boxed().toList(), (float) mean, (float) spread);
        weights.add(weight);
        return weight;
    }

    List<Weight> weights() {
        return weights;
    }

    List<Model.WeightMatrix> matrices() {
        List<Model.WeightMatrix> matrices = new ArrayList<>();
        int offset = 0;
        for (Weight weight : weights) {
            if (weight.shape().size() == 2) {
                matrices.add(new Model.WeightMatrix(
                        offset, weight.dimensions().rows(), weight.dimensions().columns()));
            }
            offset += weight.size();
        }
        return matrices;
    }

    int size() {
        return weights.stream().mapToInt(Weight::size).sum();
    }

    float[] initial(long seed) {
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
