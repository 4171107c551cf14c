package dev.satstream.generators.circuit;

import java.util.ArrayList;
import java.util.List;

/** Functions of up to six variables, each as the 64 bits of a {@code long}. Bit i is the value where the variables spell i. */
final class TruthTable {
    static final int MAX_VARIABLES = 6;
    private static final long[] VARIABLES = {
        0xAAAAAAAAAAAAAAAAL,
        0xCCCCCCCCCCCCCCCCL,
        0xF0F0F0F0F0F0F0F0L,
        0xFF00FF00FF00FF00L,
        0xFFFF0000FFFF0000L,
        0xFFFFFFFF00000000L
    };

    private TruthTable() {}

    /** Variables count from 1, and a literal is a signed variable. */
    static long of(int literal) {
        return literal > 0 ? VARIABLES[literal - 1] : ~VARIABLES[-literal - 1];
    }

    /** The function where this literal is true. */
    static long cofactor(long function, int literal) {
        long half = function & of(literal);
        int shift = 1 << (Math.abs(literal) - 1);
        return half | (literal > 0 ? half >>> shift : half << shift);
    }

    static boolean dependsOn(long function, int variable) {
        return cofactor(function, variable) != cofactor(function, -variable);
    }

    /** Whether the function is the XOR of this variable and something else. */
    static boolean isLinearIn(long function, int variable) {
        return cofactor(function, variable) == ~cofactor(function, -variable);
    }

    static boolean implies(long first, long second) {
        return (first & ~second) == 0;
    }

    /** An irredundant sum of products, by the method of Minato and Morreale. Each cube is a list of literals. */
    static List<List<Integer>> cubes(long function) {
        List<List<Integer>> cubes = new ArrayList<>();
        cover(function, function, MAX_VARIABLES, cubes);
        return cubes;
    }

    /** Adds cubes that cover the lower function and stay within the upper one, and returns their sum. */
    private static long cover(long lower, long upper, int highest, List<List<Integer>> cubes) {
        if (lower == 0) {
            return 0;
        }
        if (upper == -1) {
            cubes.add(new ArrayList<>());
            return -1;
        }
        int variable = highest;
        while (!dependsOn(lower, variable) && !dependsOn(upper, variable)) {
            variable--;
        }
        long covered = 0;
        long left = 0;
        for (int literal : new int[] {-variable, variable}) {
            int first = cubes.size();
            long own = cover(
                    cofactor(lower, literal) & ~cofactor(upper, -literal),
                    cofactor(upper, literal),
                    variable - 1,
                    cubes);
            cubes.subList(first, cubes.size()).forEach(cube -> cube.add(literal));
            covered |= own & of(literal);
            left |= cofactor(lower, literal) & ~own;
        }
        return covered | cover(left, cofactor(upper, variable) & cofactor(upper, -variable), variable - 1, cubes);
    }
}
