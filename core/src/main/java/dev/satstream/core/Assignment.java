package dev.satstream.core;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** An immutable truth value for each variable. */
public final class Assignment {
    private final boolean[] values;

    private Assignment(boolean[] values) {
        this.values = values;
    }

    /** Copies the values; the first belongs to variable 1. */
    public static Assignment of(boolean... values) {
        return new Assignment(values.clone());
    }

    /** Asks for the value of each variable from 1 up. */
    public static Assignment of(int variables, IntPredicate isTrue) {
        boolean[] values = new boolean[variables];
        for (int v = 0; v < variables; v++) {
            values[v] = isTrue.test(v + 1);
        }
        return new Assignment(values);
    }

    /** Makes the given literals true; a variable that none of them names is false. */
    public static Assignment ofLiterals(int variables, int... literals) {
        boolean[] values = new boolean[variables];
        boolean[] named = new boolean[variables];
        for (int literal : literals) {
            Formula.requireInRange(literal, variables);
            int v = Math.abs(literal) - 1;
            if (named[v] && values[v] != (literal > 0)) {
                throw new BadInputException("variable " + (v + 1) + " is both true and false");
            }
            named[v] = true;
            values[v] = literal > 0;
        }
        return new Assignment(values);
    }

    public static Assignment random(int variables, Rng rng) {
        return of(variables, v -> rng.nextBoolean());
    }

    public int variables() {
        return values.length;
    }

    public boolean satisfies(int literal) {
        return values[Math.abs(literal) - 1] == (literal > 0);
    }

    /** The true literal of each variable, in order. */
    public int[] literals() {
        int[] literals = new int[values.length];
        for (int v = 1; v <= values.length; v++) {
            literals[v - 1] = values[v - 1] ? v : -v;
        }
        return literals;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Assignment that && Arrays.equals(values, that.values);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(values);
    }

    @Override
    public String toString() {
        return Arrays.toString(literals());
    }
}
