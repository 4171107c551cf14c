package dev.satstream.model.layers;

import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.model.tensor.Scope;
import dev.satstream.model.tensor.Tensor;
import java.util.List;
import java.util.function.UnaryOperator;

/** The building blocks of the networks. Each works on the rows of a matrix. */
public final class Layers {
    /** Initial weights of this gain keep the variance of the layer's input. */
    public static final double UNIT_GAIN = 1;
    /** For a branch that is added to a skip connection, so that a deep stack starts near the identity. */
    public static final double BRANCH_GAIN = 0.3;
    /** For an output layer, so that the first logits are near zero and the first loss near ln 2. */
    public static final double HEAD_GAIN = 0.1;

    private Layers() {}

    /** An affine map. */
    public record Dense(ParameterLayout.Weight weight, ParameterLayout.Weight bias) {
        public static Dense of(ParameterLayout layout, String name, int in, int out, double gain) {
            return new Dense(
                    layout.add(name + ".weight", 0, gain / Math.sqrt(in), out, in),
                    layout.add(name + ".bias", 0, 0, out));
        }

        /** Several inputs count as one, side by side. */
        public Tensor apply(Tensor... inputs) {
            return apply(false, inputs);
        }

        public Tensor addTo(Tensor skip, Tensor... inputs) {
            Scope scope = skip.scope();
            return scope.addLinear(skip, weight.in(scope), bias.in(scope), inputs);
        }

        private Tensor apply(boolean relu, Tensor... inputs) {
            Scope scope = inputs[0].scope();
            return scope.linear(weight.in(scope), bias.in(scope), relu, inputs);
        }
    }

    /** A linear map with no bias. */
    public record Projection(ParameterLayout.Weight weight) {
        public static Projection of(ParameterLayout layout, String name, int in, int out, double gain) {
            return new Projection(layout.add(name + ".weight", 0, gain / Math.sqrt(in), out, in));
        }

        /** Several inputs count as one, side by side. */
        public Tensor apply(Tensor... inputs) {
            Scope scope = inputs[0].scope();
            return scope.linear(weight.in(scope), null, false, inputs);
        }

        public Tensor addTo(Tensor skip, Tensor x) {
            return skip.scope().addLinear(skip, weight.in(skip.scope()), null, x);
        }
    }

    /** Two affine maps around a ReLU. */
    public record Mlp(Dense hidden, Dense output) {
        public static Mlp of(ParameterLayout layout, String name, int in, int hidden, int out, double gain) {
            return new Mlp(
                    Dense.of(layout, name + ".hidden", in, hidden, UNIT_GAIN),
                    Dense.of(layout, name + ".output", hidden, out, gain));
        }

        /** Several inputs count as one, side by side. */
        public Tensor apply(Tensor... inputs) {
            return output.apply(hidden.apply(true, inputs));
        }

        public Tensor addTo(Tensor skip, Tensor x) {
            return output.addTo(skip, hidden.apply(true, x));
        }
    }

    /** Layer normalisation. Unlike batch normalisation it lets no formula affect another. */
    public record Norm(ParameterLayout.Weight scale, ParameterLayout.Weight shift) {
        public static Norm of(ParameterLayout layout, String name, int width) {
            return new Norm(layout.add(name + ".weight", 1, 0, width), layout.add(name + ".bias", 0, 0, width));
        }

        public Tensor apply(Tensor x) {
            Scope scope = x.scope();
            return scope.layerNorm(x, scale.in(scope), shift.in(scope));
        }
    }

    /** The weighted sum of binary cross-entropies, from logits. There is a target and a weight for each. */
    public static Tensor crossEntropy(Tensor logits, float[] targets, float[] weights) {
        Scope scope = logits.scope();
        return logits.softplus()
                .sub(logits.mul(scope.constant(targets, logits.rows(), logits.columns())))
                .mul(scope.constant(weights, logits.rows(), logits.columns()))
                .sum();
    }

    /** One layer or step. Its intermediate tensors are freed, as far as no gradient needs them. */
    public static List<Tensor> step(Scope scope, List<Tensor> state, UnaryOperator<List<Tensor>> step) {
        return scope.hasGradients() ? scope.step(() -> step.apply(state)) : scope.advance(state, step);
    }

    /** The mean cross-entropy of one logit a formula against its label. */
    public static Tensor labelLoss(Tensor logits, List<Instance> instances) {
        float[] targets = new float[instances.size()];
        float[] weights = new float[targets.length];
        for (int f = 0; f < targets.length; f++) {
            targets[f] = instances.get(f).label() == Label.SAT ? 1 : 0;
            weights[f] = 1f / targets.length;
        }
        return crossEntropy(logits, targets, weights);
    }
}
