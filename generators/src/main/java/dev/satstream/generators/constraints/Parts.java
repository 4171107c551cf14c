package dev.satstream.generators.constraints;

import dev.satstream.core.ClauseTable;
import dev.satstream.core.Formula;
import dev.satstream.core.Occurrences;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.ClauseList;
import dev.satstream.generators.structure.Colors;
import dev.satstream.generators.structure.UnionFind;
import dev.satstream.generators.structure.VariableGraph;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A formula's variables in disjoint groups, such as the colours of one vertex. Within its part, a variable has a port. Ports are numbered
 * so that a port means the same in all parts, which lets a constraint move from one part to another. Immutable.
 */
final class Parts {
    private static final int COLOR_ROUNDS = 4;
    // A larger group is the bulk of a formula, and no part that it repeats.
    private static final int MAX_SIZE = 256;

    /** By part and port. */
    final int[][] variables;

    private final int[] partOf;
    private final int[] portOf;

    private Parts(Formula formula, IntUnaryOperator group) {
        Map<Integer, List<Integer>> groups = IntStream.rangeClosed(1, formula.variables())
                .boxed()
                .collect(Collectors.groupingBy(group::applyAsInt, LinkedHashMap::new, Collectors.toList()));
        variables = groups.values().stream()
                .map(members -> members.stream().mapToInt(Integer::intValue).toArray())
                .toArray(int[][]::new);
        partOf = new int[formula.variables() + 1];
        portOf = new int[partOf.length];
        for (int part = 0; part < variables.length; part++) {
            for (int variable : variables[part]) {
                partOf[variable] = part;
            }
        }
        if (variables.length < formula.variables()) {
            numberPorts(formula);
        }
    }

    /** Each variable by itself. */
    static Parts single(Formula formula) {
        return new Parts(formula, variable -> variable);
    }

    /** What the clauses that pass the test hold together. */
    static Parts connectedBy(Formula formula, IntPredicate isInside) {
        UnionFind sets = UnionFind.ofVariables(formula, isInside);
        return new Parts(formula, sets::root);
    }

    /** The variables that can trade places and share a clause, as when an encoder has put an OR or an XOR for each variable. */
    static Parts twins(Formula formula) {
        Occurrences occurrences = new Occurrences(formula);
        ClauseTable clauses = ClauseTable.of(formula);
        VariableGraph graph = VariableGraph.of(formula);
        long[] around = IntStream.range(0, graph.nodes())
                .mapToLong(node -> IntStream.concat(IntStream.of(node), graph.neighbours(node))
                        .mapToLong(other -> Rng.mix(other + 1L))
                        .sum())
                .toArray();
        UnionFind sets = new UnionFind(formula.variables() + 1);
        for (int v = 1; v <= formula.variables(); v++) {
            int own = v;
            graph.neighbours(own - 1)
                    .map(node -> node + 1)
                    .filter(other -> other < own && around[other - 1] == around[own - 1])
                    .filter(other -> canReplace(formula, occurrences, clauses, own, other)
                            && canReplace(formula, occurrences, clauses, other, own))
                    .findFirst()
                    .ifPresent(other -> sets.join(own, other));
        }
        return new Parts(formula, sets::root);
    }

    private static boolean canReplace(
            Formula formula, Occurrences occurrences, ClauseTable clauses, int first, int second) {
        return IntStream.range(occurrences.start(first), occurrences.end(-first))
                .allMatch(at -> {
                    int[] swapped = IntStream.of(formula.clause(occurrences.clause(at)))
                            .map(literal -> Math.abs(literal) == first || Math.abs(literal) == second
                                    ? Integer.signum(literal) * (first + second - Math.abs(literal))
                                    : literal)
                            .toArray();
                    return clauses.find(swapped, 0, swapped.length) != ClauseTable.ABSENT;
                });
    }

    int count() {
        return variables.length;
    }

    int of(int literal) {
        return partOf[Math.abs(literal)];
    }

    int port(int literal) {
        return portOf[Math.abs(literal)];
    }

    /** A literal's port with its sign, as a hash. */
    long hash(int literal) {
        return Rng.mix(Integer.signum(literal) * (port(literal) + 1L));
    }

    /** The distinct parts of a clause, in rising order. */
    int[] scope(Formula formula, int clause) {
        return IntStream.of(formula.clause(clause))
                .map(this::of)
                .sorted()
                .distinct()
                .toArray();
    }

    /** Whether these look like a formula's repeated parts: most variables are in one with others, and none is large. */
    boolean areRepeated() {
        return 3L * count() <= 2L * partOf.length
                && Stream.of(variables).allMatch(part -> part.length <= Math.min(MAX_SIZE, partOf.length / 4));
    }

    /**
     * A part's own clauses order its variables as far as they can. They cannot tell the colours of a vertex apart, so the first vertex
     * takes any order, and each further one follows the clauses that link it to an earlier one.
     */
    private void numberPorts(Formula formula) {
        long[] inside = Colors.ofVariables(
                ClauseList.select(formula, c -> formula.width(c) > 1 && scope(formula, c).length == 1), COLOR_ROUNDS);
        long[] linked = new long[inside.length];
        Comparator<Integer> order = Comparator.<Integer>comparingLong(variable -> inside[variable])
                .thenComparingLong(variable -> linked[variable]);
        Occurrences occurrences = new Occurrences(formula);
        BitSet reached = new BitSet();
        Deque<Integer> queue = new ArrayDeque<>();
        for (int first = 0; first < count(); first = reached.nextClearBit(first)) {
            reached.set(first);
            queue.add(first);
            while (!queue.isEmpty()) {
                int part = queue.remove();
                variables[part] = IntStream.of(variables[part])
                        .boxed()
                        .sorted(order)
                        .mapToInt(Integer::intValue)
                        .toArray();
                for (int port = 0; port < variables[part].length; port++) {
                    portOf[variables[part][port]] = port;
                }
                for (int next : passOn(part, formula, occurrences, reached, linked)) {
                    reached.set(next);
                    queue.add(next);
                }
            }
        }
    }

    /** Marks the variables of the parts that are not yet reached by the ports that they are linked to, and returns those parts. */
    private Set<Integer> passOn(int part, Formula formula, Occurrences occurrences, BitSet reached, long[] linked) {
        Set<Integer> next = new LinkedHashSet<>();
        for (int variable : variables[part]) {
            for (int at = occurrences.start(variable); at < occurrences.end(-variable); at++) {
                for (int other : formula.clause(occurrences.clause(at))) {
                    if (!reached.get(of(other))) {
                        // With one link for each port, the sums rise as the ports do.
                        linked[Math.abs(other)] += 1L + port(variable);
                        next.add(of(other));
                    }
                }
            }
        }
        return next;
    }
}
