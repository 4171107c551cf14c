package dev.satstream.core;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An immutable formula in conjunctive normal form. Variables count from 1 and a literal is a signed variable.
 *
 * <p>All literals lie in one array: clause {@code c} takes the positions from {@code start(c)} up to {@code end(c)}.
 */
public final class Formula {
    public static final int MAX_VARIABLES = 32_000_000;
    public static final int MAX_CLAUSES = 32_000_000;
    public static final int MAX_LITERALS = 128_000_000;

    private final int variables;
    private final int[] literals;
    private final int[] starts;

    private Formula(int variables, int[] literals, int[] starts) {
        this.variables = variables;
        this.literals = literals;
        this.starts = starts;
    }

    /**
     * Takes over both arrays without a copy; the caller must not change them afterwards.
     *
     * @param starts the first position of each clause, and then the number of literals
     */
    public static Formula wrap(int variables, int[] literals, int[] starts) {
        if (variables < 0 || variables > MAX_VARIABLES) {
            throw new BadInputException(variables + " variables; the limit is " + MAX_VARIABLES);
        }
        boolean ordered = starts.length > 0 && starts[0] == 0 && starts[starts.length - 1] == literals.length;
        for (int c = 1; c < starts.length; c++) {
            ordered &= starts[c - 1] <= starts[c];
        }
        BadInputException.require(ordered, "clause starts must rise from 0 to the number of literals");
        // Negative if any literal is out of range. Free of branches, so that the compiler can use vector instructions.
        int outside = 0;
        for (int literal : literals) {
            outside |= (Math.abs(literal) - 1) | (variables - Math.abs(literal));
        }
        if (outside < 0) {
            Arrays.stream(literals).forEach(literal -> requireInRange(literal, variables));
        }
        return new Formula(variables, literals, starts);
    }

    static void requireInRange(int literal, int variables) {
        if (literal == 0 || literal > variables || literal < -variables) {
            throw new BadInputException("literal " + literal + " is outside the " + variables + " variables");
        }
    }

    /** Reads clauses that each end in 0, as DIMACS writes them. */
    public static Formula of(int variables, int... terminated) {
        BadInputException.require(
                terminated.length == 0 || terminated[terminated.length - 1] == 0, "the last clause has no closing 0");
        int clauses = 0;
        for (int literal : terminated) {
            clauses += literal == 0 ? 1 : 0;
        }
        int[] literals = new int[terminated.length - clauses];
        int[] starts = new int[clauses + 1];
        int clause = 0;
        int size = 0;
        for (int literal : terminated) {
            if (literal == 0) {
                starts[++clause] = size;
            } else {
                literals[size++] = literal;
            }
        }
        return wrap(variables, literals, starts);
    }

    /** Copies the given clauses. */
    public static Formula of(int variables, List<int[]> clauses) {
        int[] starts = new int[clauses.size() + 1];
        for (int c = 0; c < clauses.size(); c++) {
            starts[c + 1] = starts[c] + clauses.get(c).length;
        }
        int[] literals = new int[starts[clauses.size()]];
        for (int c = 0; c < clauses.size(); c++) {
            System.arraycopy(clauses.get(c), 0, literals, starts[c], clauses.get(c).length);
        }
        return wrap(variables, literals, starts);
    }

    /** Numbers literals from 0 for use as array indices: 1, -1, 2, -2 become 0, 1, 2, 3. */
    public static int slot(int literal) {
        return 2 * (Math.abs(literal) - 1) + (literal >>> 31);
    }

    /** The inverse of {@link #slot}. */
    public static int literalOf(int slot) {
        return ((slot >> 1) + 1) * (1 - 2 * (slot & 1));
    }

    public int variables() {
        return variables;
    }

    public int clauses() {
        return starts.length - 1;
    }

    /** The number of literal occurrences, which is the number of edges in the formula's graph. */
    public int literals() {
        return literals.length;
    }

    public int start(int clause) {
        return starts[clause];
    }

    public int end(int clause) {
        return starts[clause + 1];
    }

    public int width(int clause) {
        return end(clause) - start(clause);
    }

    public int literal(int position) {
        return literals[position];
    }

    /** A copy of one clause. */
    public int[] clause(int clause) {
        return Arrays.copyOfRange(literals, start(clause), end(clause));
    }

    /** All clauses, each ended by 0. */
    public int[] terminated() {
        int[] terminated = new int[literals() + clauses()];
        for (int c = 0; c < clauses(); c++) {
            for (int p = start(c); p < end(c); p++) {
                terminated[p + c] = literals[p];
            }
        }
        return terminated;
    }

    /** How often each literal occurs, indexed by {@link #slot}. */
    public int[] occurrences() {
        int[] counts = new int[2 * variables];
        for (int literal : literals) {
            counts[slot(literal)]++;
        }
        return counts;
    }

    public int trueLiterals(int clause, Assignment assignment) {
        int count = 0;
        for (int p = start(clause); p < end(clause); p++) {
            count += assignment.satisfies(literals[p]) ? 1 : 0;
        }
        return count;
    }

    /** The number of clauses with no true literal. */
    public int violated(Assignment assignment) {
        if (assignment.variables() != variables) {
            throw new BadInputException(
                    "the assignment has " + assignment.variables() + " values for " + variables + " variables");
        }
        int count = 0;
        for (int c = 0; c < clauses(); c++) {
            count += trueLiterals(c, assignment) == 0 ? 1 : 0;
        }
        return count;
    }

    /** An equivalent formula in which no clause names a variable twice: repeats and tautologies are gone. */
    public Formula normalized() {
        int[] seenIn = new int[2 * variables];
        int[] kept = new int[literals.length];
        int[] keptStarts = new int[starts.length];
        int size = 0;
        int count = 0;
        for (int c = 0; c < clauses(); c++) {
            boolean tautology = false;
            for (int p = start(c); p < end(c); p++) {
                int slot = slot(literals[p]);
                tautology |= seenIn[slot ^ 1] == c + 1;
                if (seenIn[slot] != c + 1) {
                    seenIn[slot] = c + 1;
                    kept[size++] = literals[p];
                }
            }
            if (tautology) {
                size = keptStarts[count];
            } else {
                keptStarts[++count] = size;
            }
        }
        return size == literals.length
                ? this
                : new Formula(variables, Arrays.copyOf(kept, size), Arrays.copyOf(keptStarts, count + 1));
    }

    /** A 64-bit hash of the content that is the same on every machine. */
    public long fingerprint() {
        long hash = Rng.mix(variables);
        for (int start : starts) {
            hash = Rng.combine(hash, start);
        }
        for (int literal : literals) {
            hash = Rng.combine(hash, literal);
        }
        return hash;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Formula that
                && variables == that.variables
                && Arrays.equals(starts, that.starts)
                && Arrays.equals(literals, that.literals);
    }

    @Override
    public int hashCode() {
        return Long.hashCode(fingerprint());
    }

    @Override
    public String toString() {
        return "Formula[" + variables + " variables, " + clauses() + " clauses]";
    }
}
