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
    /** Initial weights of this gain keep the variance of the layer's input. */
    static final double UNIT_GAIN = 1;
    /** For a branch that is added to a skip connection, so that a deep stack starts near the identity. */
    static final double BRANCH_GAIN = 0.3;
    /** For an output layer, so that the first logits are near zero and the first loss near ln 2. */
    static final double HEAD_GAIN = 0.1;

    private Layers() {}

    /** An affine map. */
    record Dense(ParameterLayout.Weight weight, ParameterLayout.Weight bias) {
        static Dense of(ParameterLayout layout, String name, int in, int out, double gain) {
            return new Dense(
                    layout.add(name + ".weight", 0, gain / Math.sqrt(in), out, in),
                    layout.add(name + ".bias", 0, 0, out));
        }

        NDArray apply(ForwardPass pass, NDArray x) {
            return Linear.linear(x, pass.get(weight), pass.get(bias)).singletonOrThrow();
        }
    }

    /** A linear map with no bias. */
    record Projection(ParameterLayout.Weight weight) {
        static Projection of(ParameterLayout layout, String name, int in, int out, double gain) {
            return new Projection(layout.add(name + ".weight", 0, gain / Math.sqrt(in), out, in));
        }

        NDArray apply(ForwardPass pass, NDArray x) {
            return Linear.linear(x, pass.get(weight)).singletonOrThrow();
        }
    }

    /** Two affine maps around a ReLU. */
    record Mlp(Dense hidden, Dense output) {
        static Mlp of(ParameterLayout layout, String name, int in, int hidden, int out, double gain) {
            return new Mlp(
                    Dense.of(layout, name + ".hidden", in, hidden, UNIT_GAIN),
                    Dense.of(layout, name + ".output", hidden, out, gain));
        }

        NDArray apply(ForwardPass pass, NDArray x) {
            return output.apply(pass, Activation.relu(hidden.apply(pass, x)));
        }
    }

    /** Layer normalisation. Unlike batch normalisation it lets no formula affect another. */
    record Norm(ParameterLayout.Weight scale, ParameterLayout.Weight shift) {
        static Norm of(ParameterLayout layout, String name, int width) {
            return new Norm(layout.add(name + ".weight", 1, 0, width), layout.add(name + ".bias", 0, 0, width));
        }

        NDArray apply(ForwardPass pass, NDArray x) {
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
    static NDArray labelLoss(ForwardPass pass, NDArray logits, List<Instance> instances) {
        float[] targets = new float[instances.size()];
        float[] weights = new float[targets.length];
        for (int f = 0; f < targets.length; f++) {
            targets[f] = instances.get(f).label() == Label.SAT ? 1 : 0;
            weights[f] = 1f / targets.length;
        }
        return crossEntropy(pass.tensors, logits, targets, weights);
    }

    /** NaN becomes one half, so that a training step can finish and then be skipped for its loss. */
    static double probability(float logit) {
        return Float.isNaN(logit) ? 0.5 : 1 / (1 + Math.exp(-logit));
    }
}
