package dev.satstream.model.tensor;

/**
 * A model's weights in an engine's own form, for any number of passes. They must not change meanwhile. Without gradients,
 * several threads may open passes at once.
 */
public interface BoundWeights {
    /** The rows and columns of one weight tensor. The tensors follow each other in one flat array. */
    record Dimensions(int rows, int columns) {
        public int size() {
            return rows * columns;
        }
    }

    Scope open();

    /** The sum of what the backward passes have added, in the order of the weights. */
    float[] gradient();
}
