package dev.satstream.generators.encoding.encoder;

import dev.satstream.core.Assignment;
import dev.satstream.core.ClauseTable;
import dev.satstream.core.Formula;
import dev.satstream.generators.structure.ClauseList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Writes the formulas of an encoding at one size. The clauses of the rules are written once. Immutable. */
public final class Encoder {
    public final Encoding encoding;
    public final Grid grid;
    private final ClauseList ruleClauses = new ClauseList();
    private final List<List<Loop>> loops = new ArrayList<>();

    /** A data rule with the values of its guards. */
    public final class Loop {
        public final DataRule rule;
        public final List<int[]> guardValues;
        private final int[] open;

        private Loop(DataRule rule) {
            this.rule = rule;
            open = rule.openSlots();
            guardValues = rule.guards().stream()
                    .flatMap(guard -> guard.values(rule.pattern(), grid.sizes).stream())
                    .sorted(Arrays::compare)
                    .toList();
        }

        /** Adds the clause of an item and one value of the guards, if there is one. */
        public boolean write(int[] item, int[] members, int[] guardValue, ClauseList out) {
            int[] values = guardValue.clone();
            for (int column = 0; column < open.length; column++) {
                values[open[column]] = item[column];
            }
            return rule.pattern().write(grid, values, members, out);
        }

        /** Adds the clauses of these sorted tuples. Two sets may be equal, and are then written once. */
        public void write(List<int[]> tuples, ClauseList out) {
            ClauseTable written = new ClauseTable(0);
            rule.forEachItem(encoding.relations().get(rule.relation()), tuples, grid.sizes, (item, members) -> {
                for (int[] guardValue : guardValues) {
                    if (write(item, members, guardValue, out) && members.length > 0) {
                        out.dropLastIfIn(written);
                    }
                }
            });
        }

        /** Whether the assignment satisfies that clause, or there is none. */
        public boolean holds(int[] item, int[] members, int[] guardValue, Assignment assignment, ClauseList scratch) {
            scratch.clear();
            return !write(item, members, guardValue, scratch) || scratch.isLastTrue(assignment);
        }

        public boolean widens() {
            return rule.view() != DataRule.View.TUPLES;
        }
    }

    public Encoder(Encoding encoding, int[] sizes) {
        this.encoding = encoding;
        grid = new Grid(encoding.layout(), sizes);
        ClauseTable written = new ClauseTable(0);
        for (Rule rule : encoding.rules()) {
            rule.guard().allMatch(rule.pattern(), sizes, values -> {
                if (rule.pattern().write(grid, values, Pattern.NO_MEMBERS, ruleClauses)) {
                    ruleClauses.dropLastIfIn(written);
                }
                return true;
            });
        }
        for (List<Integer> clause : encoding.fixed()) {
            clause.forEach(ruleClauses::add);
            ruleClauses.endClause();
        }
        for (int relation = 0; relation < encoding.relations().size(); relation++) {
            loops.add(encoding.rulesOf(relation).stream().map(Loop::new).toList());
        }
    }

    public List<Loop> loops(int relation) {
        return loops.get(relation);
    }

    /** The clauses of the rules, and those of the first relations, whose sorted tuples are given. */
    public ClauseList clauses(List<List<int[]>> tuples) {
        ClauseList out = new ClauseList(ruleClauses);
        for (int relation = 0; relation < tuples.size(); relation++) {
            for (Loop loop : loops.get(relation)) {
                loop.write(tuples.get(relation), out);
            }
        }
        return out;
    }

    public Formula encode(List<List<int[]>> tuples) {
        return clauses(tuples).formula(grid.variables());
    }
}
