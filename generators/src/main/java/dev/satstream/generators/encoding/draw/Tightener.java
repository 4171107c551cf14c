package dev.satstream.generators.encoding.draw;

import dev.satstream.core.Assignment;
import dev.satstream.core.Rng;
import dev.satstream.generators.encoding.encoder.DataRule;
import dev.satstream.generators.encoding.encoder.Encoder;
import dev.satstream.generators.encoding.encoder.Pattern;
import dev.satstream.generators.solve.CdclSolver;
import dev.satstream.generators.structure.ClauseList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Changes one relation so that the formula gets harder to satisfy: by more clauses, or by narrower ones. Not thread-safe. */
final class Tightener {
    private final Encoder encoder;
    private final List<Encoder.Loop> loops;
    private final RelationSampler sampler;
    private final CdclSolver solver;
    private final ClauseList given;
    private final Rng rng;

    /** The solver is told of each change, and the clauses that it has been given are added to. */
    Tightener(Encoder encoder, int relation, RelationSampler sampler, CdclSolver solver, ClauseList given, Rng rng) {
        this.given = given;
        this.encoder = encoder;
        loops = encoder.loops(relation);
        this.sampler = sampler;
        this.solver = solver;
        this.rng = rng;
    }

    private boolean widens() {
        return loops.get(0).widens();
    }

    /** Whether the relation is tighter than with this many tuples. */
    boolean isPast(int count) {
        return widens() ? sampler.size() < count : sampler.size() > count;
    }

    /** Makes random changes until the relation has this many tuples. */
    void reach(int count) {
        if (widens()) {
            sampler.thin(count);
        } else {
            sampler.fill(count);
        }
    }

    /** Changes a hundredth of the tuples, which shortens a proof that is out of reach. */
    boolean tightenFurther() {
        int before = sampler.size();
        reach(before + (widens() ? -1 : 1) * (1 + before / 100));
        tellAll();
        return sampler.size() != before;
    }

    /** Makes the least change that rules out a solution. False if the data's constraints allow none. */
    boolean ruleOut(Assignment solution) {
        if (widens()) {
            List<int[]> support = leastSupport(solution);
            support.forEach(sampler::remove);
            tellAll();
            return !support.isEmpty();
        }
        int[] tuple = sampler.draw(candidate -> !sampler.holds(candidate, solution));
        if (tuple != null) {
            sampler.add(tuple);
            tell(sampler.clauses(tuple));
        }
        return tuple != null;
    }

    private void tellAll() {
        ClauseList clauses = new ClauseList();
        loops.forEach(loop -> loop.write(sampler.sorted(), clauses));
        tell(clauses);
    }

    private void tell(ClauseList clauses) {
        IntStream.range(0, clauses.clauses()).forEach(c -> given.addClause(clauses.clause(c)));
        solver.add(clauses.formula(encoder.grid.variables()));
    }

    /** The fewest tuples without which some list's clause is false, though the list keeps a member. None if there are no such. */
    private List<int[]> leastSupport(Assignment solution) {
        List<List<int[]>> supports = new ArrayList<>();
        ClauseList scratch = new ClauseList();
        for (Encoder.Loop loop : loops) {
            boolean isClosed = loop.rule.view() == DataRule.View.CLOSED_NEIGHBOURS;
            loop.rule.forEachItem(sampler.relation, sampler.sorted(), encoder.grid.sizes, (owner, members) -> {
                for (int[] guardValue : loop.guardValues) {
                    if (!loop.holds(owner, isClosed ? owner : Pattern.NO_MEMBERS, guardValue, solution, scratch)) {
                        List<int[]> support = new ArrayList<>();
                        for (int member : members) {
                            if (loop.holds(owner, new int[] {member}, guardValue, solution, scratch)) {
                                support.add(sampler.relation.tuple(owner, member));
                            }
                        }
                        if (support.size() < members.length) {
                            supports.add(support);
                        }
                    }
                }
            });
        }
        rng.shuffle(supports);
        supports.sort(Comparator.comparingInt(List::size));
        return supports.stream().filter(sampler::canRemove).findFirst().orElse(List.of());
    }
}
