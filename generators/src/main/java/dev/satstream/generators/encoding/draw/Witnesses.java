package dev.satstream.generators.encoding.draw;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.encoding.encoder.Encoder;
import dev.satstream.generators.encoding.encoder.Grid;
import dev.satstream.generators.encoding.encoder.Pattern;
import dev.satstream.generators.encoding.encoder.Relation;
import dev.satstream.generators.solve.CdclSolver;
import dev.satstream.generators.structure.ClauseList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Draws assignments that satisfy an encoding's rules, for data to be drawn around. Where the data only asks for true variables,
 * as a cover's edges do, a witness has as many of them as the rules allow. With fewer, the formula would have slack that real
 * ones lack. Immutable.
 */
public final class Witnesses {
    private static final int PROBE_CONFLICTS = 2000;
    private static final int MAX_CONFLICTS = 200_000;

    private final Formula rules;
    // Whether the data has clauses over a variable. Deciding an auxiliary one first would favour some solutions.
    private final IntPredicate isSeen;
    private final int[] wanted;
    // Those that the data asks for with both signs, as in an order encoding. All false would leave it nothing to draw.
    private final int[] tossed;
    private final int mostWanted;

    Witnesses(Encoder encoder) {
        rules = loosest(encoder);
        Grid grid = encoder.grid;
        BitSet arrays = new BitSet();
        encoder.encoding.dataRules().forEach(rule -> rule.pattern().atoms().forEach(atom -> arrays.set(atom.array())));
        isSeen = variable -> arrays.get(grid.arrayOf(variable));
        Map<Integer, Set<Boolean>> signs = encoder.encoding.dataRules().stream()
                .filter(rule -> !rule.isUnit())
                .flatMap(rule -> rule.pattern().atoms().stream())
                .collect(Collectors.groupingBy(
                        Pattern.Atom::array, Collectors.mapping(Pattern.Atom::positive, Collectors.toSet())));
        Function<Set<Boolean>, int[]> withSigns = own -> IntStream.rangeClosed(1, grid.variables())
                .filter(variable -> own.equals(signs.get(grid.arrayOf(variable))))
                .toArray();
        wanted = withSigns.apply(Set.of(true));
        tossed = withSigns.apply(Set.of(true, false));
        Rng rng = new Rng(0);
        int most = 0;
        for (int tooMany = wanted.length + 1; tooMany - most > 1; ) {
            int middle = (most + tooMany) / 2;
            if (draw(middle, PROBE_CONFLICTS, rng).isPresent()) {
                most = middle;
            } else {
                tooMany = middle;
            }
        }
        mostWanted = most;
    }

    public static boolean exist(Encoder encoder) {
        return new CdclSolver(loosest(encoder), false).solve(MAX_CONFLICTS / 10) == CdclSolver.Result.SAT;
    }

    /** The rules, and each list with every member. */
    private static Formula loosest(Encoder encoder) {
        ClauseList out = encoder.clauses(List.of());
        for (int r = 0; r < encoder.encoding.relations().size(); r++) {
            Relation relation = encoder.encoding.relations().get(r);
            int[] all = IntStream.range(0, encoder.grid.sizes[relation.domains().get(relation.arity() - 1)])
                    .toArray();
            for (Encoder.Loop loop : encoder.loops(r)) {
                if (loop.widens()) {
                    List<int[]> owners = relation.owners(encoder.grid.sizes);
                    for (int[] owner : loop.rule.openSlots().length == 0 ? owners.subList(0, 1) : owners) {
                        loop.guardValues.forEach(guardValue -> loop.write(owner, all, guardValue, out));
                    }
                }
            }
        }
        return out.formula(encoder.grid.variables()).normalized();
    }

    /** Empty if the rules seem to have no solution at this size. */
    Optional<Assignment> draw(Rng rng) {
        for (int count = mostWanted, tries = 0; count > 0; count -= tries++ < 2 ? 0 : 1 + count / 8) {
            Optional<Assignment> found = draw(count, PROBE_CONFLICTS, rng);
            if (found.isPresent()) {
                return found;
            }
        }
        return draw(0, MAX_CONFLICTS, rng);
    }

    boolean isWitness(Assignment assignment) {
        return rules.violated(assignment) == 0;
    }

    private Optional<Assignment> draw(int count, int maxConflicts, Rng rng) {
        int[] order = wanted.clone();
        rng.shuffle(order);
        CdclSolver solver =
                new CdclSolver(rules, false, variable -> (rng.nextDouble() + (isSeen.test(variable) ? 1 : 0)) / 2);
        for (int variable : tossed) {
            if (rng.nextBoolean()) {
                solver.prefer(variable);
            }
        }
        solver.add(Formula.wrap(
                rules.variables(),
                Arrays.copyOf(order, count),
                IntStream.rangeClosed(0, count).toArray()));
        return solver.solve(maxConflicts) == CdclSolver.Result.SAT ? Optional.of(solver.model()) : Optional.empty();
    }
}
