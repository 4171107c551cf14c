package dev.satstream.generators.encoding.draw;

import dev.satstream.core.Assignment;
import dev.satstream.generators.encoding.encoder.DataRule;
import dev.satstream.generators.encoding.encoder.Encoder;
import dev.satstream.generators.encoding.encoder.Pattern;
import dev.satstream.generators.encoding.encoder.Relation;
import dev.satstream.generators.structure.ClauseList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** The lists and neighbourhoods that still need a member: any at all, or under a witness one that makes their clauses true. Not thread-safe. */
final class OpenLists {
    private final Relation relation;
    private final int[] sizes;
    private final Map<Integer, List<IntPredicate>> needs = new HashMap<>();
    private final ClauseList scratch = new ClauseList();

    OpenLists(Encoder encoder, int place, @Nullable Assignment witness) {
        relation = encoder.encoding.relations().get(place);
        sizes = encoder.grid.sizes;
        for (Encoder.Loop loop : encoder.loops(place)) {
            boolean isClosed = loop.rule.view() == DataRule.View.CLOSED_NEIGHBOURS;
            for (int[] owner : loop.widens() ? relation.owners(sizes) : List.<int[]>of()) {
                List<IntPredicate> own = new ArrayList<>(isClosed ? List.of() : List.of(member -> true));
                for (int[] guardValue : loop.guardValues) {
                    if (witness != null
                            && !loop.holds(
                                    owner, isClosed ? owner : Pattern.NO_MEMBERS, guardValue, witness, scratch)) {
                        own.add(member -> loop.holds(owner, new int[] {member}, guardValue, witness, scratch));
                    }
                }
                if (!own.isEmpty()) {
                    needs.computeIfAbsent(ownerOf(owner), first -> new ArrayList<>())
                            .addAll(own);
                }
            }
        }
    }

    private int ownerOf(int[] tuple) {
        int code = 0;
        for (int column = 0; column < relation.arity() - 1; column++) {
            code = code * sizes[relation.domains().get(column)] + tuple[column];
        }
        return code;
    }

    int count() {
        return needs.size();
    }

    boolean gainsFrom(int[] tuple) {
        return !needs.isEmpty()
                && (gains(ownerOf(tuple), tuple[tuple.length - 1])
                        || (relation.isGraph() && gains(tuple[1], tuple[0])));
    }

    /** A member that makes a clause true also fills the list, so only the last need of a list is asked if there are several. */
    private boolean gains(int owner, int member) {
        List<IntPredicate> own = needs.get(owner);
        return own != null && own.get(own.size() - 1).test(member);
    }

    void add(int[] tuple) {
        if (!needs.isEmpty()) {
            meet(ownerOf(tuple), tuple[tuple.length - 1]);
            if (relation.isGraph()) {
                meet(tuple[1], tuple[0]);
            }
        }
    }

    private void meet(int owner, int member) {
        List<IntPredicate> own = needs.get(owner);
        if (own != null && own.removeIf(need -> need.test(member)) && own.isEmpty()) {
            needs.remove(owner);
        }
    }
}
