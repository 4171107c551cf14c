package dev.satstream.generators.shapes;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.ClauseSet;
import dev.satstream.producer.generate.SlackPreset;
import dev.satstream.producer.profile.Shape;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One formula under construction. Clauses come in random order, none twice, and every retry is bounded. */
final class FormulaBuilder {
    private static final int WEIGHTED_TRIES = 8;
    private static final int TRIES = 64;

    private static final int RANDOM_SIGNS = -1;

    final Shape shape;
    final Rng rng;
    final ClauseSet used;
    private final double[] skew;
    private final int variables;
    private final @Nullable AliasSampler sampler;
    private final int[] drawnIn;
    private int draw;
    private int[] literals = new int[0];
    private int[] starts = new int[1];
    private int clauses;

    FormulaBuilder(Shape shape, double[] skew, Rng rng) {
        this.shape = shape;
        this.skew = skew;
        this.rng = rng;
        variables = shape.variables();
        used = new ClauseSet(shape.clauses());
        sampler = skew.length > 1 && variables > 0 ? new AliasSampler(variables, skew, rng) : null;
        drawnIn = new int[variables];
    }

    /** An empty builder of the same shape, which continues the same random sequence. */
    FormulaBuilder again() {
        return new FormulaBuilder(shape, skew, rng);
    }

    /** Distinct variables, counted from 1. */
    int[] drawVariables(int count) {
        int[] drawn = new int[count];
        draw++;
        for (int i = 0; i < count; i++) {
            drawn[i] = 1 + drawVariable(rng.nextLong(), true);
        }
        return drawn;
    }

    /** Builds the formula from the core's clauses, and filler that the planted assignment satisfies with the chosen slack. */
    Formula fillPlanted(List<int[]> core, Assignment planted, SlackPreset slack) {
        byte[] isFalse = new byte[variables];
        for (int v = 0; v < variables; v++) {
            isFalse[v] = (byte) (planted.satisfies(v + 1) ? 0 : -1);
        }
        return fill(core, isFalse, slack);
    }

    /** Builds the formula from the core's clauses, and filler with random signs. */
    Formula fillRandom(List<int[]> core) {
        return fill(core, null, SlackPreset.TARGET);
    }

    private Formula fill(List<int[]> core, byte @Nullable [] isFalse, SlackPreset slack) {
        int[] widths = new int[shape.kinds().size()];
        int[] slacks = new int[widths.length];
        for (int k = 0; k < widths.length; k++) {
            widths[k] = shape.kinds().get(k).width();
            slacks[k] = shape.kinds().get(k).slack();
        }
        int[] order = planClauses(core, widths);
        int size = shape.literals();
        // Core clauses may be wider than those that they replace.
        for (int[] clause : core) {
            size += clause.length;
        }
        literals = new int[size];
        starts = new int[order.length + 1];
        core.forEach(clause -> used.add(ClauseSet.hash(clause, 0, clause.length)));
        for (int entry : order) {
            if (entry < 0) {
                int[] clause = core.get(~entry);
                rng.shuffle(clause);
                System.arraycopy(clause, 0, literals, starts[clauses], clause.length);
                close(clause.length);
            } else if (isFalse == null) {
                addClause(widths[entry], RANDOM_SIGNS, null);
            } else if (widths[entry] > 0) {
                addClause(widths[entry], Slack.trueLiterals(slack, widths[entry], slacks[entry], rng), isFalse);
            }
        }
        int end = starts[clauses];
        return Formula.wrap(
                variables,
                end == size ? literals : Arrays.copyOf(literals, end),
                clauses == order.length ? starts : Arrays.copyOf(starts, clauses + 1));
    }

    /**
     * The shuffled plan: a kind's index for a clause to draw, or the complement of a core clause's index. Core clauses,
     * which share one width, take the places of clauses of that width first.
     */
    private int[] planClauses(List<int[]> core, int[] widths) {
        int[] order = new int[Math.max(shape.clauses(), core.size())];
        int at = 0;
        for (int k = 0; k < widths.length; k++) {
            int count = shape.kinds().get(k).count();
            Arrays.fill(order, at, at + count, k);
            at += count;
        }
        int placed = 0;
        while (at < order.length) {
            order[at++] = ~placed++;
        }
        rng.shuffle(order);
        for (int matching = core.isEmpty() ? 0 : clausesOfWidth(core.get(0).length); placed < core.size(); matching--) {
            int i = rng.nextInt(order.length);
            while (order[i] < 0 || (matching > 0 && widths[order[i]] != core.get(0).length)) {
                i = (i + 1) % order.length;
            }
            order[i] = ~placed++;
        }
        return order;
    }

    /**
     * In a dense formula the clauses of one kind can run out. Then the skew is given up, next the slack, and at last
     * the clause itself.
     */
    private void addClause(int width, int trueLiterals, byte @Nullable [] isFalse) {
        if (width != 3 || sampler != null || !tryTriple(trueLiterals, isFalse)) {
            addAnyClause(width, trueLiterals, isFalse);
        }
    }

    private void addAnyClause(int width, int trueLiterals, byte @Nullable [] isFalse) {
        for (int tries = 0; tries < 2 * TRIES; tries++) {
            int wanted = tries < TRIES || isFalse == null ? trueLiterals : 1 + rng.nextInt(width);
            if (used.add(drawClause(width, wanted, isFalse, tries < WEIGHTED_TRIES))) {
                close(width);
                return;
            }
        }
    }

    /** Draws a clause of three literals, unrolled because the general loop is slower for it. False on a repeated variable or clause. */
    private boolean tryTriple(int trueLiterals, byte @Nullable [] isFalse) {
        long first = rng.nextLong();
        long second = rng.nextLong();
        int a = 1 + Rng.below(first, variables);
        int b = 1 + Rng.below(first >>> 32, variables);
        int c = 1 + Rng.below(second, variables);
        if (a == b || a == c || b == c) {
            return false;
        }
        // Bit i says whether literal i is true: one, two or three bits in a row, rotated to a random start.
        int run = ((1 << trueLiterals) - 1) << Rng.below(second >>> 32, 3);
        int truths = isFalse == null ? (int) (second >>> 61) : run | (run >> 3);
        a = literal(a, -(truths & 1), isFalse);
        b = literal(b, -((truths >> 1) & 1), isFalse);
        c = literal(c, -((truths >> 2) & 1), isFalse);
        if (!used.add(ClauseSet.hash(a) + ClauseSet.hash(b) + ClauseSet.hash(c))) {
            return false;
        }
        int start = starts[clauses];
        literals[start] = a;
        literals[start + 1] = b;
        literals[start + 2] = c;
        close(3);
        return true;
    }

    /** Writes a clause after the last one and returns its hash. One draw gives a literal its variable and its sign. */
    private long drawClause(int width, int trueLiterals, byte @Nullable [] isFalse, boolean weighted) {
        int start = starts[clauses];
        int wanted = trueLiterals;
        draw++;
        for (int i = 0; i < width; i++) {
            long bits = rng.nextLong();
            // A mask of all ones or zero. It is computed without a branch, which would be mispredicted half of the
            // time.
            int makeTrue = isFalse == null ? (int) (bits >> 63) : (Rng.below(bits >>> 32, width - i) - wanted) >> 31;
            wanted += makeTrue;
            literals[start + i] = literal(1 + drawVariable(bits, weighted), makeTrue, isFalse);
        }
        return ClauseSet.hash(literals, start, start + width);
    }

    /** The variable's true literal if the mask is all ones, else its false one. With no assignment, all count as true. */
    private static int literal(int variable, int makeTrue, byte @Nullable [] isFalse) {
        int negate = isFalse == null ? ~makeTrue : isFalse[variable - 1] ^ ~makeTrue;
        return (variable ^ negate) - negate;
    }

    /** A variable, counted from 0, that this draw has not had yet. */
    private int drawVariable(long bits, boolean weighted) {
        int v = Rng.below(bits, variables);
        if (sampler != null && weighted) {
            v = sampler.redirect(v, rng);
        }
        if (drawnIn[v] == draw) {
            v = redraw(weighted);
        }
        drawnIn[v] = draw;
        return v;
    }

    private int redraw(boolean weighted) {
        int v = 0;
        for (int tries = 0; tries < TRIES; tries++) {
            v = rng.nextInt(variables);
            if (sampler != null && weighted && tries < WEIGHTED_TRIES) {
                v = sampler.redirect(v, rng);
            }
            if (drawnIn[v] != draw) {
                return v;
            }
        }
        while (drawnIn[v] == draw) {
            v = (v + 1) % variables;
        }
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
            if (Math.abs(literal) == variable) {
                return true;
            }
        }
        return false;
    }

    int clausesOfWidth(int width) {
        int count = 0;
        for (Shape.Kind kind : shape.kinds()) {
            count += kind.width() == width ? kind.count() : 0;
        }
        return count;
    }
}
