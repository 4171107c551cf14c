package dev.satstream.generators.subformulas;

import dev.satstream.core.Assignment;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.solve.Solver;
import dev.satstream.generators.solve.UnitPropagation;
import dev.satstream.generators.structure.ClauseList;
import dev.satstream.generators.variation.Example;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts sub-formulas from one formula by random decisions and unit propagation, as NeuroCore did for its training set (Selsam and Bjørner,
 * 2019). Those are the formulas that a solver meets in its search. Immutable.
 */
final class Dive {
    /** What any machine can train on. */
    static final int MAX_LITERALS = 50_000;

    private static final int MAX_CONFLICTS = 5000;
    private static final int TRIALS = 3;
    private static final int MAX_TRIES = 32;

    private final Example example;
    private final Formula formula;
    private final Formula propagated;

    Dive(Example example) {
        this.example = example;
        formula = example.formula();
        // Where the unit clauses decide all, as in an easy puzzle, propagating them would leave nothing. They then stay
        // as they are.
        UnitPropagation root = new UnitPropagation(formula);
        propagated = root.isRefuted() || rest(root).clauses() == 0 ? ClauseList.withoutUnits(formula) : formula;
    }

    Draw whole() {
        return new Draw(formula, example.witness());
    }

    /** The decisions that make a sub-formula small enough to train on, and easy enough to label; the median of some trials. */
    int leastDepth() {
        if (isInReach(whole().formula())) {
            return 0;
        }
        return IntStream.range(0, TRIALS).map(this::leastDepth).sorted().toArray()[TRIALS / 2];
    }

    /** It goes up from the deepest sub-formula, so the solver runs into its limit only once. */
    private int leastDepth(int trial) {
        int depth = formula.variables();
        while (depth > 0 && isInReach(rest(decide(2 * depth / 3, null, new Rng(trial))))) {
            depth = 2 * depth / 3;
        }
        return depth;
    }

    private static boolean isInReach(Formula part) {
        return part.literals() <= MAX_LITERALS && Solver.conflicts(part, MAX_CONFLICTS) < MAX_CONFLICTS;
    }

    /** After about so many decisions. Half of the draws follow the witness, since random decisions can make nearly all of them UNSAT. */
    Draw draw(int decisions, Rng rng) {
        Assignment witness = rng.nextBoolean() ? example.witness() : null;
        int depth = decisions;
        for (int tries = 0; tries < MAX_TRIES; tries++) {
            Formula rest = rest(decide(depth, witness, rng));
            if (rest.literals() > MAX_LITERALS) {
                depth = Math.min(formula.variables(), depth + 1 + depth / 2);
            } else if (rest.clauses() == 0 || IntStream.range(0, rest.clauses()).anyMatch(c -> rest.width(c) == 0)) {
                depth = Math.max(1, depth / 2);
            } else {
                Instance compact =
                        CompactFormula.withoutRepeats(CompactFormula.of(new Instance(rest, Label.SAT, null, witness)));
                return new Draw(compact.formula(), compact.planted());
            }
        }
        return whole();
    }

    private UnitPropagation decide(int decisions, @Nullable Assignment witness, Rng rng) {
        UnitPropagation values = new UnitPropagation(propagated);
        int[] order = IntStream.rangeClosed(1, formula.variables()).toArray();
        rng.shuffle(order);
        // The sign is tossed for first, also under a witness. In a one-hot encoding a true variable removes far more
        // than a false one,
        // so following the witness's own signs would make the SAT formulas the larger ones.
        int sign = rng.nextBoolean() ? 1 : -1;
        for (int i = 0, left = decisions; i < 2 * order.length && left > 0 && !values.isRefuted(); i++) {
            int variable = order[i % order.length];
            boolean suits = witness == null || witness.satisfies(sign * variable);
            if (values.isOpen(variable)
                    && (suits || i >= order.length)
                    && values.decide(suits ? sign * variable : -sign * variable)) {
                left--;
                sign = rng.nextBoolean() ? 1 : -1;
            }
        }
        return values;
    }

    /** The clauses that are not yet true, without their false literals. */
    private Formula rest(UnitPropagation values) {
        ClauseList rest = new ClauseList(formula.literals());
        for (int c = 0; c < formula.clauses(); c++) {
            boolean isTrue = false;
            for (int p = formula.start(c); p < formula.end(c) && !isTrue; p++) {
                isTrue = values.isTrue(formula.literal(p));
                if (values.isOpen(formula.literal(p))) {
                    rest.add(formula.literal(p));
                }
            }
            if (isTrue) {
                rest.dropOpen();
            } else {
                rest.endClause();
            }
        }
        return rest.formula(formula.variables());
    }
}
