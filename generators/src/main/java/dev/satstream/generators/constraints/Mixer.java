package dev.satstream.generators.constraints;

import dev.satstream.core.Assignment;
import dev.satstream.core.ClauseTable;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Joins one formula's constraints anew, by a random walk within the {@link Invariants}. In a step, two ends of the same class trade their
 * parts, which keeps all degrees, or else one end moves to another part. Thread-safe.
 *
 * <p>The ends of all constraints are numbered in one row, in which constraint c has those from {@code starts[c]} up to {@code starts[c + 1]}.
 */
final class Mixer {
    // Each end starts this many steps, and is the partner in as many. Hardly any is then where it was.
    private static final int SWEEPS = 3;
    private static final int NONE = -1;

    /** Ends that can take each other's place. */
    private record EndClass(Kind kind, long role, int partSize, int side) {}

    final Hypergraph graph;

    private final Invariants invariants;
    // The ones that move come first.
    private final List<Constraint> constraints;
    private final int moved;
    private final int[] starts;
    private final int[] originalParts;
    private final int[] constraintOf;
    private final int[] classOf;
    private final int[][] endsOfClass;
    // Empty for a class whose degrees stay.
    private final int[][] partsOfClass;
    // By the position of a literal in the formula.
    private final int[] endOfLiteral;
    private final int[] blocks;
    private final int[] ranks;
    private final boolean sharesClauses;

    Mixer(Hypergraph graph, Invariants invariants) {
        this.graph = graph;
        this.invariants = invariants;
        List<Constraint> moving = graph.of(invariants.moved());
        moved = moving.size();
        constraints = Stream.concat(
                        moving.stream(),
                        graph.constraints().stream()
                                .filter(one -> !invariants.moved().contains(one.kind)))
                .toList();
        starts = IntStream.concat(IntStream.of(0), constraints.stream().mapToInt(one -> one.scope.length))
                .toArray();
        Arrays.parallelPrefix(starts, Integer::sum);
        originalParts = constraints.stream()
                .flatMapToInt(one -> IntStream.of(one.scope))
                .toArray();
        constraintOf = IntStream.range(0, constraints.size())
                .flatMap(c -> IntStream.of(constraints.get(c).scope).map(part -> c))
                .toArray();
        Map<EndClass, List<Integer>> classes = classes(moving);
        endsOfClass = classes.values().stream()
                .map(ends -> ends.stream().mapToInt(Integer::intValue).toArray())
                .toArray(int[][]::new);
        partsOfClass = classes.entrySet().stream()
                .map(one -> invariants.freeDegrees().contains(one.getKey().kind)
                        ? one.getValue().stream()
                                .mapToInt(end -> originalParts[end])
                                .distinct()
                                .toArray()
                        : new int[0])
                .toArray(int[][]::new);
        classOf = filled(originalParts.length);
        IntStream.range(0, endsOfClass.length)
                .forEach(number -> IntStream.of(endsOfClass[number]).forEach(end -> classOf[end] = number));
        endOfLiteral = endsOfLiterals();
        sharesClauses = graph.formula().clauses() > graph.example().formula().clauses()
                || (Math.max(invariants.movedOverlap(), invariants.fixedOverlap()) > 1
                        && !invariants.moved().equals(Set.of(Kind.XOR)));
        blocks = invariants.joinsBlocks()
                ? graph.blocksWithout(invariants.moved())
                : IntStream.range(0, graph.parts().count()).toArray();
        ranks = graph.ranks().filter(order -> invariants.isAcyclic()).orElse(new int[0]);
    }

    private static int[] filled(int size) {
        int[] values = new int[size];
        Arrays.fill(values, NONE);
        return values;
    }

    private Map<EndClass, List<Integer>> classes(List<Constraint> moving) {
        int[] ofParts = graph.sidesOfParts(moving)
                .filter(sides -> invariants.partsHaveSides())
                .orElse(new int[graph.parts().count()]);
        int[] ofConstraints = graph.sidesOfConstraints(moving)
                .filter(sides -> invariants.constraintsHaveSides())
                .orElse(new int[moved]);
        return IntStream.range(0, starts[moved])
                .boxed()
                .collect(Collectors.groupingBy(
                        end -> {
                            int c = constraintOf[end];
                            return new EndClass(
                                    moving.get(c).kind,
                                    moving.get(c).roles[end - starts[c]],
                                    graph.parts().variables[originalParts[end]].length,
                                    2 * ofParts[originalParts[end]] + ofConstraints[c]);
                        },
                        LinkedHashMap::new,
                        Collectors.toList()));
    }

    private int[] endsOfLiterals() {
        Formula formula = graph.formula();
        int[] ends = filled(formula.literals());
        for (int c = 0; c < moved; c++) {
            for (int clause : constraints.get(c).clauses) {
                for (int p = formula.start(clause); p < formula.end(clause); p++) {
                    ends[p] = starts[c] + constraints.get(c).end(graph.parts().of(formula.literal(p)));
                }
            }
        }
        return ends;
    }

    /** The constraints' parts as they are in the real formula; those of the ones that move come first. */
    List<int[]> scopes() {
        return scopes(originalParts);
    }

    /** The same after a walk. */
    List<int[]> scopes(Rng rng) {
        return scopes(new Walk(null).run(rng));
    }

    private List<int[]> scopes(int[] parts) {
        return IntStream.range(0, constraints.size())
                .mapToObj(c -> Arrays.copyOfRange(parts, starts[c], starts[c + 1]))
                .toList();
    }

    int moved() {
        return moved;
    }

    /** A new formula, with each clause in its old place. If a model of the real formula is given, it is one of the new formula too. */
    Formula mix(@Nullable Assignment witness, Rng rng) {
        Walk walk = new Walk(witness);
        walk.run(rng);
        boolean[] isNegated = new boolean[originalParts.length];
        for (int c = 0; c < moved; c++) {
            // Negating one variable of an XOR changes its right side.
            isNegated[starts[c]] =
                    hasFreeParity(c) && (witness == null ? rng.nextBoolean() : !walk.isSatisfied(c, witness));
        }
        Formula real = graph.formula();
        int[] literals = new int[real.literals()];
        Arrays.setAll(
                literals,
                p -> endOfLiteral[p] != NONE && isNegated[endOfLiteral[p]] ? -walk.literal(p) : walk.literal(p));
        Formula mixed = Formula.wrap(
                real.variables(),
                literals,
                IntStream.rangeClosed(0, real.clauses()).map(real::start).toArray());
        return sharesClauses ? ClauseTable.withoutRepeats(mixed) : mixed;
    }

    private boolean hasFreeParity(int c) {
        return invariants.freeParity() && constraints.get(c).kind.equals(Kind.XOR);
    }

    /** Where each end is now. The ends at a part are a linked list. */
    private final class Walk {
        private final @Nullable Assignment witness;
        private final int[] parts = originalParts.clone();
        private final int[] first = filled(blocks.length);
        private final int[] next = new int[parts.length];
        private final int[] stamps = new int[blocks.length];
        private int stamp;

        Walk(@Nullable Assignment witness) {
            this.witness = witness;
            for (int end = 0; end < parts.length; end++) {
                link(end);
            }
        }

        int[] run(Rng rng) {
            for (int step = 0; step < SWEEPS * starts[moved]; step++) {
                int end = step % starts[moved];
                int[] free = partsOfClass[classOf[end]];
                // A part's last end only trades, so that no variable drops out of the formula.
                if (free.length > 0 && !isLastOfItsClass(end)) {
                    step(end, free[rng.nextInt(free.length)], NONE);
                } else {
                    int partner = endsOfClass[classOf[end]][rng.nextInt(endsOfClass[classOf[end]].length)];
                    step(end, parts[partner], partner);
                }
            }
            return parts;
        }

        /** Moves an end to a part, and its partner, if it has one, the other way. It is undone if it breaks an invariant. */
        private void step(int end, int to, int partner) {
            int from = parts[end];
            if (from != to) {
                move(end, to);
                move(partner, from);
                if (!isAllowed(end) || (partner != NONE && !isAllowed(partner))) {
                    move(end, from);
                    move(partner, to);
                }
            }
        }

        private void move(int end, int to) {
            if (end == NONE) {
                return;
            }
            if (first[parts[end]] == end) {
                first[parts[end]] = next[end];
            } else {
                int before = first[parts[end]];
                while (next[before] != end) {
                    before = next[before];
                }
                next[before] = next[end];
            }
            parts[end] = to;
            link(end);
        }

        private void link(int end) {
            next[end] = first[parts[end]];
            first[parts[end]] = end;
        }

        private boolean isLastOfItsClass(int end) {
            for (int other = first[parts[end]]; other != NONE; other = next[other]) {
                if (other != end && classOf[other] == classOf[end]) {
                    return false;
                }
            }
            return true;
        }

        private boolean isAllowed(int end) {
            int c = constraintOf[end];
            int head = ranks.length == 0 ? Constraint.NO_HEAD : constraints.get(c).head;
            stamp++;
            for (int own = starts[c]; own < starts[c + 1]; own++) {
                boolean leadsBack = head != Constraint.NO_HEAD && ranks[parts[own]] > ranks[parts[starts[c] + head]];
                if (leadsBack || (own != end && blocks[parts[own]] == blocks[parts[end]])) {
                    return false;
                }
                stamps[parts[own]] = stamp;
            }
            for (int other = first[parts[end]]; other != NONE; other = next[other]) {
                if (other != end && overlapsTooMuch(c, constraintOf[other])) {
                    return false;
                }
            }
            return witness == null || hasFreeParity(c) || isSatisfied(c, witness);
        }

        /** The first constraint's parts are stamped. Neither may lie within the other, since they would then be read as one. */
        private boolean overlapsTooMuch(int c, int other) {
            int shared = 0;
            for (int end = starts[other]; end < starts[other + 1]; end++) {
                shared += stamps[parts[end]] == stamp ? 1 : 0;
            }
            return shared > (other < moved ? invariants.movedOverlap() : invariants.fixedOverlap())
                    || shared == Math.min(starts[c + 1] - starts[c], starts[other + 1] - starts[other]);
        }

        boolean isSatisfied(int c, Assignment assignment) {
            Formula real = graph.formula();
            for (int clause : constraints.get(c).clauses) {
                int p = real.start(clause);
                while (p < real.end(clause) && !assignment.satisfies(literal(p))) {
                    p++;
                }
                if (p == real.end(clause)) {
                    return false;
                }
            }
            return true;
        }

        /** What now stands at a position of the formula. */
        int literal(int position) {
            int real = graph.formula().literal(position);
            int end = endOfLiteral[position];
            return end == NONE
                    ? real
                    : Integer.signum(real)
                            * graph.parts().variables[parts[end]][graph.parts().port(real)];
        }
    }
}
