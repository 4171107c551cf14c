package dev.satstream.generators.encoding.encoder;

import dev.satstream.core.BadInputException;
import java.util.ArrayList;
import java.util.List;

/**
 * How an encoder numbers its variables: array after array, each with its last axis running fastest. An axis takes its indices
 * from a domain, such as the vertices or the colours, whose size differs from formula to formula.
 */
public record Layout(List<List<Axis>> arrays) {
    public static final int MAX_AXES = 3;
    private static final int MAX_SIZINGS = 1000;
    private static final int MAX_STEPS = 2_000_000;

    /** An axis that has {@code shorter} indices fewer than its domain. */
    public record Axis(int domain, int shorter) {
        public Axis {
            BadInputException.require(domain >= 0 && shorter >= 0, "an axis has a negative field");
        }

        int length(int[] sizes) {
            return Math.max(0, sizes[domain] - shorter);
        }
    }

    public Layout {
        BadInputException.require(
                !arrays.isEmpty() && arrays.stream().allMatch(axes -> !axes.isEmpty() && axes.size() <= MAX_AXES),
                "an array needs from 1 to " + MAX_AXES + " axes");
    }

    public int domains() {
        return 1
                + arrays.stream()
                        .flatMap(List::stream)
                        .mapToInt(Axis::domain)
                        .max()
                        .orElseThrow();
    }

    public Axis axis(int array, int axis) {
        return arrays.get(array).get(axis);
    }

    /** A double, since sizes that are being tried may give more than fits a long. */
    public double variables(int[] sizes) {
        double sum = 0;
        for (List<Axis> axes : arrays) {
            double cells = 1;
            for (Axis axis : axes) {
                cells *= axis.length(sizes);
            }
            sum += cells;
        }
        return sum;
    }

    /** The sizes of the domains that give exactly this many variables and leave no array empty. None if there are too many to try. */
    public List<int[]> sizesFor(int variables) {
        int[] least = new int[domains()];
        arrays.stream()
                .flatMap(List::stream)
                .forEach(axis -> least[axis.domain] = Math.max(least[axis.domain], axis.shorter + 1));
        List<int[]> found = new ArrayList<>();
        return collect(least, 0, variables, found, MAX_STEPS) > 0 ? found : List.of();
    }

    /** Returns the steps that are left. */
    private int collect(int[] least, int domain, int variables, List<int[]> found, int steps) {
        int[] sizes = least.clone();
        int left = steps;
        if (domain == sizes.length - 1) {
            // The last size is the only one that can still fit, so it is found by halving.
            for (int step = Integer.highestOneBit(variables); step > 0; step /= 2, left--) {
                sizes[domain] += step;
                sizes[domain] -= variables(sizes) > variables ? step : 0;
            }
            return variables(sizes) == variables && found.add(sizes) && found.size() > MAX_SIZINGS ? 0 : left;
        }
        for (; variables(sizes) <= variables && left > 0; sizes[domain]++) {
            left = collect(sizes, domain + 1, variables, found, left);
        }
        return left;
    }
}
