package dev.satstream.model.tensor;

import dev.satstream.core.Rng;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One forward pass, and its backward pass if there is one. Its tensors live until it is closed. For one thread. */
public interface Scope extends AutoCloseable {
    /** A weight tensor, by its index in the list that was bound. */
    Tensor parameter(int index);

    /** From elements that are given row by row. */
    Tensor constant(float[] values, int rows, int columns);

    Tensor filled(float value, int rows, int columns);

    default Tensor zeros(int rows, int columns) {
        return filled(0, rows, columns);
    }

    default Tensor ones(int rows, int columns) {
        return filled(1, rows, columns);
    }

    /**
     * [2 × variables, width]: the draws of {@link Rng#nextNoise}, which go to each variable's two rows in turn.
     *
     * @param formulas [formulas, variables], with an entry where a formula has a variable
     * @param seeds for each formula, the {@link Rng#state} that its draws start from
     */
    default Tensor noise(SparsePattern formulas, long[] seeds, int width) {
        int[] firstVariable = formulas.compressed().starts();
        int half = formulas.columns * width;
        float[] noise = new float[2 * half];
        for (int f = 0; f < seeds.length; f++) {
            Rng rng = Rng.at(seeds[f]);
            for (int i = firstVariable[f] * width; i < firstVariable[f + 1] * width; i++) {
                noise[i] = rng.nextNoise();
                noise[half + i] = rng.nextNoise();
            }
        }
        return constant(noise, 2 * formulas.columns, width);
    }

    /** The values have one element for each entry, or are null if all are 1. */
    SparseMatrix sparse(SparsePattern pattern, float @Nullable [] values);

    default SparseMatrix sparse(SparsePattern pattern) {
        return sparse(pattern, null);
    }

    Tensor concatRows(Tensor... parts);

    Tensor concatColumns(Tensor... parts);

    /**
     * x Wᵀ + b, where x is the inputs side by side, with a ReLU if asked.
     *
     * @param weight [outputs, inputs]
     * @param bias [1, outputs]
     */
    Tensor linear(Tensor weight, @Nullable Tensor bias, boolean relu, Tensor... inputs);

    /** skip + x Wᵀ + b. */
    default Tensor addLinear(Tensor skip, Tensor weight, @Nullable Tensor bias, Tensor... inputs) {
        return skip.add(linear(weight, bias, false, inputs));
    }

    /** Layer normalisation, with a scale and a shift of one row each. */
    Tensor layerNorm(Tensor x, Tensor scale, Tensor shift);

    /** The rows of a + b above those of a − b, with a ReLU if asked. */
    default Tensor stackSumAndDifference(Tensor a, Tensor b, boolean relu) {
        Tensor both = concatRows(a.add(b), a.sub(b));
        return relu ? both.relu() : both;
    }

    /** The first half of the rows plus the second, and the first less the second. */
    default List<Tensor> sumAndDifferenceOfHalves(Tensor x) {
        List<Tensor> halves = x.splitRows(x.rows() / 2, x.rows() / 2);
        return List.of(halves.get(0).add(halves.get(1)), halves.get(0).sub(halves.get(1)));
    }

    /** S and D are [outputs, inputs]. Both literals of a variable share the products, which halves them. */
    default PairedLayer pairedLayer(Tensor sumWeight, Tensor differenceWeight, Tensor bias) {
        return inputs -> {
            Tensor[] sums = new Tensor[inputs.length];
            Tensor[] differences = new Tensor[inputs.length];
            for (int i = 0; i < inputs.length; i++) {
                List<Tensor> both = sumAndDifferenceOfHalves(inputs[i]);
                sums[i] = both.get(0);
                differences[i] = both.get(1);
            }
            return stackSumAndDifference(
                    linear(sumWeight, bias, false, sums), linear(differenceWeight, null, false, differences), true);
        };
    }

    Cavity cavity(Cavity.Edges edges);

    /** The hops in a few kernels of the engine's own; empty where it has none for them, and takes their operations one by one. */
    default Optional<HopStack> fusedHops(List<HopStack.Weights> hops, Cavity.Edges edges) {
        return Optional.empty();
    }

    /** Runs a part of the pass. Of the tensors that it makes, only those that it returns may be used afterwards. */
    default List<Tensor> step(Supplier<List<Tensor>> step) {
        return step.get();
    }

    boolean hasGradients();

    /** Whether tensors may be on a GPU, which stands idle whenever Java reads one or uploads one. */
    default boolean isOnDevice() {
        return false;
    }

    /**
     * Advances a state without gradients. What it replaces of the old state is freed, with all else that the step made,
     * so that a long search takes constant memory.
     */
    List<Tensor> advance(List<Tensor> state, UnaryOperator<List<Tensor>> step);

    /** Adds the gradient of a [1, 1] loss, times a share, to that of the bound weights. It ends the pass. */
    void backward(Tensor loss, float share);

    @Override
    void close();
}
