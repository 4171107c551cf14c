package dev.satstream.generators.encoding.draw;

import dev.satstream.core.Assignment;
import dev.satstream.core.Rng;
import dev.satstream.generators.encoding.encoder.Encoder;
import dev.satstream.generators.encoding.encoder.Pattern;
import dev.satstream.generators.encoding.encoder.Relation;
import dev.satstream.generators.structure.ClauseList;
import dev.satstream.generators.structure.UnionFind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Draws the tuples of one relation, such as the edges of a graph. They meet its {@link DataConstraints}, and keep a witness true if there is one. Not thread-safe. */
final class RelationSampler {
    private static final int STUB_PATIENCE = 200;

    final Relation relation;
    private final List<Encoder.Loop> loops;
    private final DataConstraints required;
    private final int[] sizes;
    private final @Nullable Assignment witness;
    private final @Nullable Clashes clashes;
    private final Rng rng;

    private final List<int[]> tuples = new ArrayList<>();
    private final Set<Long> codes = new HashSet<>();
    // By column. The columns of one side share theirs.
    private final Stubs[] stubs;
    private final int[][] degrees;
    private final DataConstraints.Degrees[] degreeConstraints;
    private final long[] fullDegrees;

    private final OpenLists openLists;
    private final ClauseList scratch = new ClauseList();
    private final long patience;
    private UnionFind linked;
    private int repairs;
    private int missingLinks;
    private int missingValues;
    private boolean keptDegrees = true;

    /** @param earlier the tuples of the relations before this one */
    RelationSampler(
            Encoder encoder,
            DataConstraints required,
            List<List<int[]>> earlier,
            int count,
            @Nullable Assignment witness,
            Rng rng) {
        relation = encoder.encoding.relations().get(earlier.size());
        loops = encoder.loops(earlier.size());
        sizes = encoder.grid.sizes;
        this.required = required;
        this.witness = witness;
        this.rng = rng;
        // Units that a witness satisfies cannot clash.
        clashes = required.clashFree() && witness == null ? new Clashes(encoder.encode(earlier)) : null;
        int arity = relation.arity();
        stubs = new Stubs[arity];
        degrees = new int[arity][];
        degreeConstraints = new DataConstraints.Degrees[arity];
        fullDegrees = new long[arity];
        for (int column = 0, side = 0; column < arity; column++) {
            boolean rises = relation.rises(column);
            degreeConstraints[column] =
                    rises ? degreeConstraints[column - 1] : required.degrees().get(side++);
            degrees[column] = rises
                    ? degrees[column - 1]
                    : new int[sizes[relation.domains().get(column)]];
            stubs[column] = rises
                    ? stubs[column - 1]
                    : new Stubs(relation, column, degreeConstraints[column], count, sizes, rng);
            fullDegrees[column] = DataConstraints.fullDegree(relation, relation.side(column), sizes);
            boolean isCounted = !rises
                    && degreeConstraints[column].neverZero()
                    && !required.connected()
                    && !(relation.lists() && column == 0);
            missingValues += isCounted ? degrees[column].length : 0;
        }
        openLists = new OpenLists(encoder, earlier.size(), witness);
        unlinkAll();
        // A list might lose the member that makes it true.
        repairs = required.isRegular() && clashes == null && loops.stream().noneMatch(Encoder.Loop::widens) ? count : 0;
        // Enough draws to find the one tuple that is left.
        patience = (long) Math.min(2e6, 100 + 8 * relation.space(sizes));
    }

    int size() {
        return tuples.size();
    }

    /** In the order of an encoder's loops, which also hides the order in which they were drawn. */
    List<int[]> sorted() {
        List<int[]> sorted = new ArrayList<>(tuples);
        sorted.sort(Arrays::compare);
        return sorted;
    }

    /** Whether each list has a member, and so the witness is true. */
    boolean isComplete() {
        return openLists.count() == 0;
    }

    /** It may not if the count or the witness left no other way. */
    boolean meetsConstraints() {
        return (keptDegrees || !required.isRegular())
                && missingValues == 0
                && (!required.connected() || DataConstraints.isConnected(tuples, degrees[0].length));
    }

    /**
     * Draws freely for as long as it can. The last tuples are kept for what the constraints still need, such as an edge that joins two
     * components, so that those bias the draw as little as they can. With stubs the needs come first, since the stubs that could meet
     * them would be gone.
     */
    void fill(int count) {
        while (true) {
            int needs = missingLinks + missingValues + openLists.count();
            if (needs == 0 && size() >= count) {
                return;
            }
            boolean mustHelp = needs > 0 && (needs >= count - size() || (openLists.count() > 0 && !isUniform()));
            int[] tuple = draw(
                    candidate -> (!mustHelp || helps(candidate)) && (witness == null || holds(candidate, witness)));
            if (tuple == null) {
                return;
            }
            add(tuple);
        }
    }

    /** A new tuple that the constraints allow and that passes the test; null if none comes up. */
    int @Nullable [] draw(Predicate<int[]> test) {
        int[] tuple = new int[relation.arity()];
        // Few proposals suit the last open lists of a large instance, though their stubs are still there.
        long stubPatience = openLists.count() > 0 ? Math.max(STUB_PATIENCE, patience / 2) : STUB_PATIENCE;
        for (long tries = 0; tries < patience; tries++) {
            if (tries == stubPatience && !isUniform() && repair()) {
                tries = 0;
            }
            if (propose(tuple)
                    && !codes.contains(code(tuple))
                    && test.test(tuple)
                    && (clashes == null || !clashes.any(clauses(tuple)))) {
                return tuple;
            }
        }
        return null;
    }

    /** The stubs that are left make no tuple. Where degrees must be equal, a tuple gives its stubs back; else the stubs are given up. */
    private boolean repair() {
        if (repairs-- <= 0 || tuples.isEmpty()) {
            Stream.of(stubs).forEach(Stubs::discard);
            keptDegrees = false;
            return false;
        }
        int[] tuple = tuples.get(rng.nextInt(size()));
        remove(tuple);
        IntStream.range(0, tuple.length).forEach(column -> stubs[column].giveBack(tuple[column]));
        return true;
    }

    private boolean isUniform() {
        for (Stubs side : stubs) {
            if (!side.isUniform()) {
                return false;
            }
        }
        return true;
    }

    private boolean propose(int[] tuple) {
        for (int column = 0; column < tuple.length; column++) {
            int value = stubs[column].draw(rng);
            if (degreeConstraints[column].neverFull() && degrees[column][value] + 1 >= fullDegrees[column]) {
                return false;
            }
            int at = column;
            for (; relation.rises(at) && tuple[at - 1] >= value; at--) {
                if (tuple[at - 1] == value) {
                    return false;
                }
                tuple[at] = tuple[at - 1];
            }
            tuple[at] = value;
        }
        return !required.selfless() || tuple[0] != tuple[tuple.length - 1];
    }

    private boolean helps(int[] tuple) {
        if (openLists.count() > 0) {
            return openLists.gainsFrom(tuple);
        }
        return missingLinks > 0
                ? linked.root(tuple[0]) != linked.root(tuple[1])
                : IntStream.range(0, tuple.length).anyMatch(column -> isMissing(column, tuple[column]));
    }

    private boolean isMissing(int column, int value) {
        return degrees[column][value] == 0
                && degreeConstraints[column].neverZero()
                && !required.connected()
                && !(relation.lists() && relation.side(column) == 0);
    }

    /** Whether the assignment satisfies the clauses that a tuple would add. */
    boolean holds(int[] tuple, Assignment assignment) {
        for (Encoder.Loop loop : loops) {
            for (int g = 0; !loop.widens() && g < loop.guardValues.size(); g++) {
                if (!loop.holds(tuple, Pattern.NO_MEMBERS, loop.guardValues.get(g), assignment, scratch)) {
                    return false;
                }
            }
        }
        return true;
    }

    /** The clauses that a tuple adds, until the next call. */
    ClauseList clauses(int[] tuple) {
        scratch.clear();
        loops.forEach(loop -> loop.write(List.of(tuple), scratch));
        return scratch;
    }

    void add(int[] tuple) {
        tuples.add(tuple);
        codes.add(code(tuple));
        for (int column = 0; column < tuple.length; column++) {
            if (isMissing(column, tuple[column])) {
                missingValues--;
            }
            degrees[column][tuple[column]]++;
            stubs[column].use(tuple[column]);
        }
        link(tuple);
        openLists.add(tuple);
        if (clashes != null) {
            clashes.add(clauses(tuple));
        }
    }

    private void link(int[] edge) {
        if (missingLinks > 0 && linked.join(edge[0], edge[1])) {
            missingLinks--;
        }
    }

    /** Whether these tuples can go without leaving a value in none, where the constraints forbid that. */
    boolean canRemove(List<int[]> some) {
        some.forEach(tuple -> count(tuple, -1));
        boolean allowed = some.stream()
                .allMatch(tuple -> IntStream.range(0, tuple.length)
                        .allMatch(column ->
                                degrees[column][tuple[column]] > 0 || !degreeConstraints[column].neverZero()));
        some.forEach(tuple -> count(tuple, 1));
        return allowed;
    }

    /** Undoes {@link #add}, for the degrees and the links. Lists and clashes keep what they know, since nothing is drawn after one of theirs is removed. */
    void remove(int[] tuple) {
        tuples.removeIf(other -> Arrays.equals(other, tuple));
        codes.remove(code(tuple));
        for (int column = 0; column < tuple.length; column++) {
            degrees[column][tuple[column]]--;
            if (isMissing(column, tuple[column])) {
                missingValues++;
            }
        }
        if (required.connected()) {
            unlinkAll();
            tuples.forEach(this::link);
        }
    }

    private void unlinkAll() {
        linked = new UnionFind(required.connected() ? degrees[0].length : 0);
        missingLinks = required.connected() ? degrees[0].length - 1 : 0;
    }

    /** Removes random tuples until no more than so many are left, as far as the constraints allow and no list is emptied. */
    void thin(int count) {
        for (int tries = 4 * size(); size() > Math.max(1, count) && tries > 0; tries--) {
            int[] tuple = tuples.get(rng.nextInt(size()));
            int owner = tuple.length - 1;
            if (canRemove(List.of(tuple))
                    && (!relation.lists()
                            || tuples.stream()
                                    .anyMatch(other ->
                                            other != tuple && Arrays.equals(other, 0, owner, tuple, 0, owner)))) {
                remove(tuple);
            }
        }
    }

    private void count(int[] tuple, int change) {
        for (int column = 0; column < tuple.length; column++) {
            degrees[column][tuple[column]] += change;
        }
    }

    private long code(int[] tuple) {
        long code = 0;
        for (int column = 0; column < tuple.length; column++) {
            code = code * degrees[column].length + tuple[column];
        }
        return code;
    }
}
