package dev.satstream.generators.encoding.encoder;

import dev.satstream.core.Rng;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a clause as a pattern and the values of its slots. It is the inverse of {@link Pattern#write}. Not thread-safe. */
public final class ClauseParser {
    private static final int MAX_ATOMS = 6;
    private static final int AXES = Layout.MAX_AXES;
    // Fewer literals of one sign and array are each an atom of their own.
    private static final int LEAST_SET = 4;

    private final Grid grid;
    private final int[] arrayOf;
    private final int[] indexOf;
    private final int[] seenIn;
    private int visit;

    private int atoms;
    private final int[] literalOf = new int[MAX_ATOMS];
    private final int[] terms = new int[MAX_ATOMS * AXES];
    private int slots;
    // A slot's domain in the high half, and its value in the low one.
    private final long[] keys = new long[MAX_ATOMS * AXES];
    private int[] members = Pattern.NO_MEMBERS;

    public ClauseParser(Grid grid) {
        this.grid = grid;
        arrayOf = new int[grid.variables() + 1];
        indexOf = new int[AXES * arrayOf.length];
        seenIn = new int[arrayOf.length];
        for (int variable = 1; variable < arrayOf.length; variable++) {
            int array = grid.arrayOf(variable);
            arrayOf[variable] = array;
            for (int axis = 0; axis < grid.lengths[array].length; axis++) {
                indexOf[AXES * variable + axis] = grid.index(variable, array, axis);
            }
        }
    }

    /** The likeliest reading of one of {@link Clauses#all}. False if it has none. */
    public boolean parse(int[] clause) {
        return parse(clause, null, LEAST_SET);
    }

    /** The reading in which even three literals along an axis are a set. */
    public boolean parseSmallSet(int[] clause) {
        return parse(clause, null, LEAST_SET - 1) && members.length > 0;
    }

    /** Whether the clause has this pattern. A set may then be of any size, from one member to the whole axis. */
    public boolean matches(int[] clause, Pattern pattern) {
        return parse(clause, pattern.setAtom().orElse(null), LEAST_SET)
                && atoms == pattern.atoms().size()
                && pattern().equals(pattern);
    }

    private boolean parse(int[] clause, Pattern.@Nullable Atom set, int leastSet) {
        atoms = 0;
        members = Pattern.NO_MEMBERS;
        for (int from = 0, to = 0; from < clause.length; from = to) {
            int array = arrayOf[Math.abs(clause[from])];
            boolean positive = clause[from] > 0;
            while (to < clause.length && clause[to] > 0 == positive && arrayOf[Math.abs(clause[to])] == array) {
                to++;
            }
            boolean isGiven = set != null && set.array() == array && set.positive() == positive;
            // Two negative literals mostly exclude each other, even if they fill an axis.
            boolean mayBeOne = isGiven || to - from > (positive ? 1 : 2);
            if (!mayBeOne || !addAsOne(clause, from, to, isGiven ? set : null, leastSet)) {
                if (isGiven || atoms + to - from > MAX_ATOMS) {
                    return false;
                }
                for (int p = from; p < to; p++) {
                    begin(clause[p]);
                    atoms++;
                }
            }
        }
        numberSlots();
        return atoms > 0;
    }

    private void begin(int literal) {
        literalOf[atoms] = literal;
        System.arraycopy(indexOf, AXES * Math.abs(literal), terms, AXES * atoms, AXES);
    }

    /** Adds the literals as one atom, if they are a product of single indices, whole axes and at most one set. */
    private boolean addAsOne(int[] clause, int from, int to, Pattern.@Nullable Atom given, int leastSet) {
        if (atoms == MAX_ATOMS) {
            return false;
        }
        begin(clause[from]);
        int[] lengths = grid.lengths[arrayOf[Math.abs(clause[from])]];
        int[] set = members;
        long product = 1;
        for (int axis = 0; axis < lengths.length; axis++) {
            int[] used = indices(clause, from, to, axis);
            product *= used.length;
            int wanted = given == null ? 0 : given.terms().get(axis);
            if (wanted == Pattern.SET || (used.length > 1 && used.length < lengths[axis])) {
                if (set.length > 0 || (given == null && to - from < leastSet)) {
                    return false;
                }
                set = used;
                terms[AXES * atoms + axis] = Pattern.SET;
            } else if (used.length > 1 || (wanted == Pattern.ALL && lengths[axis] == 1)) {
                terms[AXES * atoms + axis] = Pattern.ALL;
            }
        }
        if (product != to - from) {
            return false;
        }
        members = set;
        atoms++;
        return true;
    }

    private int[] indices(int[] clause, int from, int to, int axis) {
        int[] used = new int[to - from];
        int count = 0;
        visit++;
        for (int p = from; p < to; p++) {
            int index = indexOf[AXES * Math.abs(clause[p]) + axis];
            if (seenIn[index] != visit) {
                seenIn[index] = visit;
                used[count++] = index;
            }
        }
        return Arrays.copyOf(used, count);
    }

    /** Replaces each index by its place among the distinct ones, in the order of domains and values. */
    private void numberSlots() {
        slots = 0;
        for (int pass = 0; pass < 2; pass++) {
            for (int atom = 0; atom < atoms; atom++) {
                List<Layout.Axis> axes = grid.layout.arrays().get(arrayOf[Math.abs(literalOf[atom])]);
                for (int axis = 0; axis < axes.size(); axis++) {
                    int at = AXES * atom + axis;
                    if (terms[at] >= 0) {
                        int slot = slotOf((long) axes.get(axis).domain() << 32 | terms[at]);
                        terms[at] = pass == 0 ? terms[at] : slot;
                    }
                }
            }
        }
    }

    private int slotOf(long key) {
        int slot = 0;
        while (slot < slots && keys[slot] < key) {
            slot++;
        }
        if (slot == slots || keys[slot] != key) {
            System.arraycopy(keys, slot, keys, slot + 1, slots++ - slot);
            keys[slot] = key;
        }
        return slot;
    }

    /** Tells patterns apart, at less cost than making them. */
    public long patternHash() {
        long hash = 0;
        for (int atom = 0; atom < atoms; atom++) {
            int array = arrayOf[Math.abs(literalOf[atom])];
            long code = 2L * array + (literalOf[atom] >>> 31);
            for (int axis = 0; axis < AXES; axis++) {
                code = code << 8 | (terms[AXES * atom + axis] & 0xFF);
            }
            hash = Rng.combine(hash, code);
        }
        return hash;
    }

    public Pattern pattern() {
        List<Pattern.Atom> all = new ArrayList<>();
        for (int atom = 0; atom < atoms; atom++) {
            int array = arrayOf[Math.abs(literalOf[atom])];
            all.add(new Pattern.Atom(
                    literalOf[atom] > 0,
                    array,
                    Arrays.stream(terms, AXES * atom, AXES * atom + grid.lengths[array].length)
                            .boxed()
                            .toList()));
        }
        return new Pattern(all, IntStream.range(0, slots).mapToObj(this::domain).toList());
    }

    int slots() {
        return slots;
    }

    int domain(int slot) {
        return (int) (keys[slot] >> 32);
    }

    public int value(int slot) {
        return (int) keys[slot];
    }

    public int[] values() {
        return IntStream.range(0, slots).map(this::value).toArray();
    }

    /** Of the clause's set, in rising order; none if it has no set. */
    public int[] members() {
        return members;
    }
}
