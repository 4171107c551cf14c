package dev.satstream.trainer.network;

import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.trainer.engine.Scope;
import dev.satstream.trainer.engine.Tensor;
import java.util.List;
import java.util.function.UnaryOperator;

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

        Tensor apply(Scope scope, Tensor x) {
            return scope.linear(weight.in(scope), bias.in(scope), false, x);
        }
    }

    /** A linear map with no bias. */
    record Projection(ParameterLayout.Weight weight) {
        static Projection of(ParameterLayout layout, String name, int in, int out, double gain) {
            return new Projection(layout.add(name + ".weight", 0, gain / Math.sqrt(in), out, in));
        }

        /** Several inputs count as one, side by side. */
        Tensor apply(Scope scope, Tensor... inputs) {
            return scope.linear(weight.in(scope), null, false, inputs);
        }
    }

    /** Two affine maps around a ReLU. */
    record Mlp(Dense hidden, Dense output) {
        static Mlp of(ParameterLayout layout, String name, int in, int hidden, int out, double gain) {
            return new Mlp(
                    Dense.of(layout, name + ".hidden", in, hidden, UNIT_GAIN),
                    Dense.of(layout, name + ".output", hidden, out, gain));
        }

        /** Several inputs count as one, side by side. */
        Tensor apply(Scope scope, Tensor... inputs) {
            return output.apply(scope, scope.linear(hidden.weight.in(scope), hidden.bias.in(scope), true, inputs));
        }
    }

    /** Layer normalisation. Unlike batch normalisation it lets no formula affect another. */
    record Norm(ParameterLayout.Weight scale, ParameterLayout.Weight shift) {
        static Norm of(ParameterLayout layout, String name, int width) {
            return new Norm(layout.add(name + ".weight", 1, 0, width), layout.add(name + ".bias", 0, 0, width));
        }

        Tensor apply(Scope scope, Tensor x) {
            return scope.layerNorm(x, null, scale.in(scope), shift.in(scope));
        }

        /** Of a state plus its change. */
        Tensor apply(Scope scope, Tensor state, Tensor change) {
            return scope.layerNorm(change, state, scale.in(scope), shift.in(scope));
        }
    }

    /** The weighted sum of binary cross-entropies, from logits. There is a target and a weight for each. */
    static Tensor crossEntropy(Scope scope, Tensor logits, float[] targets, float[] weights) {
        return logits.softplus()
                .sub(logits.mul(scope.constant(targets, logits.rows(), logits.columns())))
                .mul(scope.constant(weights, logits.rows(), logits.columns()))
                .sum();
    }

    /** One layer or step. Its intermediate tensors are freed, as far as no gradient needs them. */
    static List<Tensor> step(Scope scope, List<Tensor> state, UnaryOperator<List<Tensor>> step) {
        return scope.hasGradients() ? scope.step(() -> step.apply(state)) : scope.advance(state, step);
    }

    /** The mean cross-entropy of one logit a formula against its label. */
    static Tensor labelLoss(Scope scope, Tensor logits, List<Instance> instances) {
        float[] targets = new float[instances.size()];
        float[] weights = new float[targets.length];
        for (int f = 0; f < targets.length; f++) {
            targets[f] = instances.get(f).label() == Label.SAT ? 1 : 0;
            weights[f] = 1f / targets.length;
        }
        return crossEntropy(scope, logits, targets, weights);
    }

    /** NaN becomes one half, so that a training step can finish and then be skipped for its loss. */
    static double probability(float logit) {
        return Float.isNaN(logit) ? 0.5 : 1 / (1 + Math.exp(-logit));
    }
}
