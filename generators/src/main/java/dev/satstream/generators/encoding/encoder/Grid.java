package dev.satstream.generators.encoding.encoder;

import java.util.stream.IntStream;

/** A layout at given sizes, which fixes each variable's number. Immutable. */
public final class Grid {
    public final Layout layout;
    public final int[] sizes;
    /** By array and axis. */
    public final int[][] lengths;
    /** Each array's first variable, and then the one after the last. */
    final int[] firsts;

    public Grid(Layout layout, int[] sizes) {
        this.layout = layout;
        this.sizes = sizes;
        lengths = layout.arrays().stream()
                .map(axes -> axes.stream().mapToInt(axis -> axis.length(sizes)).toArray())
                .toArray(int[][]::new);
        firsts = new int[lengths.length + 1];
        firsts[0] = 1;
        for (int array = 0; array < lengths.length; array++) {
            firsts[array + 1] = firsts[array] + IntStream.of(lengths[array]).reduce(1, (a, b) -> a * b);
        }
    }

    public int variables() {
        return firsts[lengths.length] - 1;
    }

    public int arrayOf(int variable) {
        int array = 0;
        while (variable >= firsts[array + 1]) {
            array++;
        }
        return array;
    }

    public int index(int variable, int array, int axis) {
        int cell = variable - firsts[array];
        for (int later = lengths[array].length - 1; later > axis; later--) {
            cell /= lengths[array][later];
        }
        return cell % lengths[array][axis];
    }
}
