package dev.satstream.producer.generate;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Things in a fixed order, with weights, from which a quantile picks one. Immutable. */
final class WeightedChoice<T> {
    private final List<T> things;
    private final double[] upTo;

    WeightedChoice(List<T> things, ToDoubleFunction<T> weight) {
        this.things = List.copyOf(things);
        upTo = new double[things.size()];
        for (int i = 0; i < upTo.length; i++) {
            upTo[i] = (i == 0 ? 0 : upTo[i - 1]) + weight.applyAsDouble(things.get(i));
        }
    }

    List<T> all() {
        return things;
    }

    T at(double quantile) {
        return things.get(indexAt(quantile));
    }

    /** From 0 to 1: where the quantile lies within the weight of the thing that it picks. */
    double rest(double quantile) {
        int index = indexAt(quantile);
        double below = index == 0 ? 0 : upTo[index - 1];
        return (quantile * upTo[upTo.length - 1] - below) / (upTo[index] - below);
    }

    private int indexAt(double quantile) {
        int found = Arrays.binarySearch(upTo, quantile * upTo[upTo.length - 1]);
        return Math.min(upTo.length - 1, found < 0 ? -found - 1 : found);
    }
}
