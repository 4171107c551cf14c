package dev.satstream.generators.encoding;

import dev.satstream.core.Assignment;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.ClauseList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Changes one relation so that the formula gets harder to satisfy: by more clauses, or by narrower ones. Not thread-safe. */
final class Tightener {
    private final Encoder encoder;
    private final List<Encoder.Loop> loops;
    private final Draft draft;
    private final TreeSearch search;
    private final Rng rng;

    /** The search is told of each change. */
    Tightener(Encoder encoder, int relation, Draft draft, TreeSearch search, Rng rng) {
        this.encoder = encoder;
        loops = encoder.loops(relation);
        this.draft = draft;
        this.search = search;
        this.rng = rng;
    }

    private boolean widens() {
        return loops.get(0).widens();
    }

    /** Whether the relation is tighter than with this many tuples. */
    boolean isPast(int count) {
        return widens() ? draft.size() < count : draft.size() > count;
    }

    /** Makes random changes until the relation has this many tuples. */
    void reach(int count) {
        if (widens()) {
            draft.thin(count);
        } else {
            draft.fill(count);
        }
    }

    /** Changes a hundredth of the tuples, which shortens a proof that is out of reach. */
    boolean hurry() {
        int before = draft.size();
        reach(before + (widens() ? -1 : 1) * (1 + before / 100));
        tellAll();
        return draft.size() != before;
    }

    /** Makes the least change that rules out a solution. False if the law allows none. */
    boolean ruleOut(Assignment solution) {
        if (widens()) {
            List<int[]> support = leastSupport(solution);
            support.forEach(draft::remove);
            tellAll();
            return !support.isEmpty();
        }
        int[] tuple = draft.draw(candidate -> !draft.holds(candidate, solution));
        if (tuple != null) {
            draft.add(tuple);
            search.add(draft.clauses(tuple).formula(encoder.grid.variables()).normalized());
        }
        return tuple != null;
    }

    private void tellAll() {
        ClauseList clauses = new ClauseList();
        loops.forEach(loop -> loop.write(draft.sorted(), clauses));
        search.add(clauses.formula(encoder.grid.variables()).normalized());
    }

    /** The fewest tuples without which some list's clause is false, though the list keeps a member. None if there are no such. */
    private List<int[]> leastSupport(Assignment solution) {
        List<List<int[]>> supports = new ArrayList<>();
        ClauseList scratch = new ClauseList();
        for (Encoder.Loop loop : loops) {
            boolean isClosed = loop.rule.view() == DataRule.View.CLOSED_NEIGHBOURS;
            loop.rule.forEachItem(draft.relation, draft.sorted(), encoder.grid.sizes, (owner, members) -> {
                for (int[] guardValue : loop.guardValues) {
                    if (!loop.holds(owner, isClosed ? owner : Pattern.NO_MEMBERS, guardValue, solution, scratch)) {
                        List<int[]> support = new ArrayList<>();
                        for (int member : members) {
                            if (loop.holds(owner, new int[] {member}, guardValue, solution, scratch)) {
                                support.add(draft.relation.tuple(owner, member));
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
        return supports.stream().filter(draft::canRemove).findFirst().orElse(List.of());
    }
}
