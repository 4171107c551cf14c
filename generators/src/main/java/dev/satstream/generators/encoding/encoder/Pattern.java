package dev.satstream.generators.encoding.encoder;

import dev.satstream.generators.structure.ClauseList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A clause with its indices left open, such as {@code -a[i][u] | -a[j][u]}. Each open index is a slot.
 *
 * @param domains the domain of each slot. Those of a domain stand together, and take rising values.
 */
public record Pattern(List<Atom> atoms, List<Integer> domains) {
    /** A term that stands for every index of its axis. */
    public static final int ALL = -1;
    /** A term that stands for the members of a set, which the instance's data gives. */
    public static final int SET = -2;

    public static final int[] NO_MEMBERS = {};

    /** One or more literals of one array. Each axis has a term, which is a slot, {@link #ALL} or {@link #SET}. */
    public record Atom(boolean positive, int array, List<Integer> terms) {}

    public Optional<Atom> setAtom() {
        return atoms.stream().filter(atom -> atom.terms.contains(SET)).findFirst();
    }

    /** The slots of these domains. */
    public int[] slots(IntPredicate ofDomain) {
        return IntStream.range(0, domains.size())
                .filter(slot -> ofDomain.test(domains.get(slot)))
                .toArray();
    }

    /** Adds the clause that has these values in the slots. There is none if one of its variables lies outside its array. */
    boolean write(Grid grid, int[] values, int[] members, ClauseList out) {
        for (int a = 0; a < atoms.size(); a++) {
            if (!write(atoms.get(a), 0, 0, grid, values, members, out)) {
                out.dropOpen();
                return false;
            }
        }
        out.endClause();
        return true;
    }

    private static boolean write(
            Atom atom, int axis, int cell, Grid grid, int[] values, int[] members, ClauseList out) {
        int[] lengths = grid.lengths[atom.array];
        if (axis == lengths.length) {
            int variable = grid.firsts[atom.array] + cell;
            out.add(atom.positive ? variable : -variable);
            return true;
        }
        int term = atom.terms.get(axis);
        int count = term == ALL ? lengths[axis] : term == SET ? members.length : 1;
        for (int i = 0; i < count; i++) {
            int index = term == ALL ? i : term == SET ? members[i] : values[term];
            if (index >= lengths[axis]
                    || !write(atom, axis + 1, cell * lengths[axis] + index, grid, values, members, out)) {
                return false;
            }
        }
        return true;
    }
}
