package dev.satstream.producer.generate;

import java.util.Arrays;
import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import java.util.List;
import org.jspecify.annotations.Nullable;
import dev.satstream.core.Rng;
import dev.satstream.producer.profile.Shape;

/** One formula under construction. Clauses come in random order, none twice, and every retry is bounded. */
final class Draft {
    private static final int WEIGHTED_TRIES = 8;
    private static final int TRIES = 64;
    private static final int RANDOM_SIGNS = -1;

    final Shape shape;
    final Rng rng;
    final ClauseSet used;
    private final double[] skew;
    private final int variables;
    private final @Nullable VariableUrn urn;
    private final int[] drawnIn;
    private int draw;
    private int[] literals = new int[0];
    private int[] starts = new int[1];
    private int clauses;

    Draft(Shape shape, double[] skew, Rng rng) {
        this.shape = shape;
        this.skew = skew;
        this.rng = rng;
        variables = shape.variables();
        used = new ClauseSet(shape.clauses());
        urn = skew.length > 1 && variables > 0 ? new VariableUrn(variables, skew, rng) : null;
        drawnIn = new int[variables];
    }

    /** An empty draft of the same outline, which goes on with the same random numbers. */
    Draft again() { return new Draft(shape, skew, rng); }

    /** Distinct variables, counted from 1. */
    int[] drawVariables(int count) {
        int[] drawn = new int[count];
        draw++;
        for (int i = 0; i < count; i++) { drawn[i] = 1 + drawVariable(rng.nextLong(), true); }
        return drawn;
    }

    /** The core among clauses that the assignment satisfies with the chosen slack. */
    Formula fillPlanted(List<int[]> core, Assignment planted, SlackPreset slack) { return fill(core, planted.literals(), slack); }

    /** The core among clauses with random signs. */
    Formula fillRandom(List<int[]> core) { return fill(core, null, SlackPreset.TARGET); }

    private Formula fill(List<int[]> core, int @Nullable [] truths, SlackPreset slack) {
        int[] widths = new int[shape.kinds().size()];
        int[] slacks = new int[widths.length];
        for (int k = 0; k < widths.length; k++) {
            widths[k] = shape.kinds().get(k).width();
            slacks[k] = shape.kinds().get(k).slack();
        }
        int[] order = deal(core, widths);
        int size = 0;
        for (int entry : order) { size += entry < 0 ? core.get(~entry).length : widths[entry]; }
        literals = new int[size];
        starts = new int[order.length + 1];
        core.forEach(clause -> used.add(ClauseSet.hash(clause, 0, clause.length)));
        for (int entry : order) {
            if (entry < 0) {
                int[] clause = core.get(~entry);
                rng.shuffle(clause);
                System.arraycopy(clause, 0, literals, starts[clauses], clause.length);
                close(clause.length);
            } else if (truths == null) {
                addClause(widths[entry], RANDOM_SIGNS, null);
            } else if (widths[entry] > 0) {
                addClause(widths[entry], slack.trueLiterals(widths[entry], slacks[entry], rng), truths);
            }
        }
        boolean whole = clauses == order.length;
        return Formula.wrap(variables, whole ? literals : Arrays.copyOf(literals, starts[clauses]), whole ? starts : Arrays.copyOf(starts, clauses + 1));
    }

    /**
     * The shuffled plan: a kind's index for a clause to draw, or the complement of a core clause's index. Core clauses,
     * which share one width, take the places of clauses of that width first.
     */
    private int[] deal(List<int[]> core, int[] widths) {
        int[] order = new int[Math.max(shape.clauses(), core.size())];
        int at = 0;
        for (int k = 0; k < widths.length; k++) {
            int count = shape.kinds().get(k).count();
            Arrays.fill(order, at, at + count, k);
            at += count;
        }
        int placed = 0;
        while (at < order.length) { order[at++] = ~placed++; }
        rng.shuffle(order);
        for (int pass = 0; pass < 2 && placed < core.size(); pass++) {
            for (int i = 0; i < order.length && placed < core.size(); i++) {
                if (order[i] >= 0 && (pass == 1 || widths[order[i]] == core.get(0).length)) {
                    
                    order[i] = ~placed++;
                }
            }
        }
        // Again, or the core would gather at the front.
        if (!core.isEmpty()) { rng.shuffle(order); }
        return order;
    }

    /**
     * In a dense formula the clauses of one kind can run out. Then the skew is given up, next the slack, and at last
     * the clause itself.
     */
    private void addClause(int width, int trueLiterals, int @Nullable [] truths) {
        for (int tries = 0; tries < 2 * TRIES; tries++) {
            int wanted = tries < TRIES || truths == null ? trueLiterals : 1 + rng.nextInt(width);
            if (used.add(drawClause(width, wanted, truths, tries < WEIGHTED_TRIES))) {
                close(width);
                return;
            }
        }
    }

    /** Writes a clause after the last one and returns its hash. One draw gives a literal its variable and its sign. */
    private long drawClause(int width, int trueLiterals, int @Nullable [] truths, boolean weighted) {
        int start = starts[clauses];
        int wanted = trueLiterals;
        long hash = 0;
        draw++;
        for (int i = 0; i < width; i++) {
            long bits = rng.nextLong();
            int v = drawVariable(bits, weighted);
            // All ones to negate, else zero: these choices are coin tosses, which a branch would mispredict.
            int negate = (int) (bits >> 63);
            int literal = v + 1;
            if (truths != null) {
                negate = ~((Rng.below(bits >>> 32, width - i) - wanted) >> 31);
                wanted += ~negate;
                literal = truths[v];
            }
            literal = (literal ^ negate) - negate;
            literals[start + i] = literal;
            hash += ClauseSet.hash(literal);
        }
        return hash;
    }

    /** A variable, counted from 0, that this draw has not had yet. */
    private int drawVariable(long bits, boolean weighted) {
        int v = Rng.below(bits, variables);
        if (urn != null && weighted) { v = urn.redirect(v, rng); }
        if (drawnIn[v] == draw) { v = redraw(weighted); }
        drawnIn[v] = draw;
        return v;
    }

    private int redraw(boolean weighted) {
        int v = 0;
        for (int tries = 0; tries < TRIES; tries++) {
            v = rng.nextInt(variables);
            if (urn != null && weighted && tries < WEIGHTED_TRIES) { v = urn.redirect(v, rng); }
            if (drawnIn[v] != draw) { return v; }
        }
        while (drawnIn[v] == draw) { v = (v + 1) % variables; }
        return v;
    }

    private void close(int width) {
        starts[clauses + 1] = starts[clauses] + width;
        clauses++;
    }

    /**
     * The width for a contradiction, which needs 2^width clauses: the commonest width that has so many. Failing that,
     * the commonest width, narrowed until its clauses fit in the formula.
     */
    int coreWidth() {
        int best = -1;
        long bestScore = 0;
        for (Shape.Kind kind : shape.kinds()) {
            int count = kind.width() == best ? 0 : clausesOfWidth(kind.width());
            long score = count + (kind.width() < 30 && count >= 1 << kind.width() ? 1L << 32 : 0);
            if (score > bestScore) {
                bestScore = score;
                best = kind.width();
            }
        }
        int fits = 31 - Integer.numberOfLeadingZeros(Math.max(2, shape.clauses()));
        return Math.max(0, Math.min(best, fits));
    }

    static boolean has(int[] clause, int variable) {
        for (int literal : clause) {
            if (Math.abs(literal) == variable) { return true; }
        }
        return false;
    }

    int clausesOfWidth(int width) {
        int count = 0;
        for (Shape.Kind kind : shape.kinds()) { count += kind.width() == width ? kind.count() : 0; }
        return count;
    }
}
