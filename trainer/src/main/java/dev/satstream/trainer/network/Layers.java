package dev.satstream.trainer.network;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Activation;
import ai.djl.nn.core.Linear;
import ai.djl.nn.norm.LayerNorm;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.trainer.engine.Tensors;
import java.util.List;

/** The building blocks of the networks. Each works on the rows of a matrix. */
final class Layers {
    private Layers() {}

    /** An affine map. A gain of 1 keeps the variance of its input. */
    record Dense(Layout.Weight weight, Layout.Weight bias) {
        static Dense of(Layout layout, String name, int in, int out, double gain) {
            return new Dense(
                    layout.add(name + ".weight", 0, gain / Math.sqrt(in), out, in),
                    layout.add(name + ".bias", 0, 0, out));
        }

        NDArray apply(Pass pass, NDArray x) {
            return Linear.linear(x, pass.get(weight), pass.get(bias)).singletonOrThrow();
        }
    }

    /** A linear map with no bias. */
    record Projection(Layout.Weight weight) {
        static Projection of(Layout layout, String name, int in, int out, double gain) {
            return new Projection(layout.add(name + ".weight", 0, gain / Math.sqrt(in), out, in));
        }

        NDArray apply(Pass pass, NDArray x) {
            return Linear.linear(x, pass.get(weight)).singletonOrThrow();
        }
    }

    /** Two affine maps around a ReLU. */
    record Mlp(Dense hidden, Dense output) {
        static Mlp of(Layout layout, String name, int in, int hidden, int out, double gain) {
            return new Mlp(
                    Dense.of(layout, name + ".hidden", in, hidden, 1),
                    Dense.of(layout, name + ".output", hidden, out, gain));
        }

        NDArray apply(Pass pass, NDArray x) {
            return output.apply(pass, Activation.relu(hidden.apply(pass, x)));
        }
    }

    /** Layer normalisation. Unlike batch normalisation it lets no formula affect another. */
    record Norm(Layout.Weight scale, Layout.Weight shift) {
        static Norm of(Layout layout, String name, int width) {
            return new Norm(layout.add(name + ".weight", 1, 0, width), layout.add(name + ".bias", 0, 0, width));
        }

        NDArray apply(Pass pass, NDArray x) {
            return LayerNorm.layerNorm(x, new Shape(scale.size()), pass.get(scale), pass.get(shift), 1e-5f)
                    .singletonOrThrow();
        }
    }

    /** The weighted sum of binary cross-entropies, from logits. */
    static NDArray crossEntropy(Tensors tensors, NDArray logits, float[] targets, float[] weights) {
        return Activation.softPlus(logits)
                .sub(logits.mul(tensors.column(targets)))
                .mul(tensors.column(weights))
                .sum();
    }

    /** The mean cross-entropy of one logit a formula against its label. */
    static NDArray labelLoss(Pass pass, NDArray logits, List<Instance> instances) {
        float[] targets = new float[instances.size()];
        float[] weights = new float[targets.length];
        for (int f = 0; f < targets.length; f++) {
            targets[f] = instances.get(f).label() == Label.SAT ? 1 : 0;
            weights[f] = 1f / targets.length;
        }
        return crossEntropy(pass.tensors, logits, targets, weights);
    }

    /** NaN becomes one half: a broken model knows nothing, and its loss says so. */
    static double probability(float logit) {
        return Float.isNaN(logit) ? 0.5 : 1 / (1 + Math.exp(-logit));
    }
}
