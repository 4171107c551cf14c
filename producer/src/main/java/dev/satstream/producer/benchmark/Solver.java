package dev.satstream.producer.benchmark;

import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import java.time.Duration;
import java.util.Optional;
import org.sat4j.core.VecInt;
import org.sat4j.minisat.SolverFactory;
import org.sat4j.specs.ContradictionException;
import org.sat4j.specs.ISolver;
import org.sat4j.specs.TimeoutException;

/** Sat4j under a time limit. It labels benchmarks; the generators never call it. */
public final class Solver {
    private static final int EASY_CONFLICTS = 2000;

    private Solver() {}

    /** The formula with its label, and its model if it has one; empty if time runs out. */
    public static Optional<Instance> solve(Formula formula, Duration limit) {
        return solve(formula, Optional.of(limit));
    }

    /** The same within a small number of conflicts, so that the result does not depend on the machine. */
    public static Optional<Instance> solveIfEasy(Formula formula) {
        return solve(formula, Optional.empty());
    }

    private static Optional<Instance> solve(Formula formula, Optional<Duration> limit) {
        CompactFormula compact = CompactFormula.of(formula);
        ISolver solver = SolverFactory.newDefault();
        // A limit in conflicts starts no timer thread, and nearly all small formulas are decided within it.
        solver.setTimeoutOnConflicts(EASY_CONFLICTS);
        solver.newVar(compact.formula().variables());
        try {
            for (int c = 0; c < formula.clauses(); c++) {
                solver.addClause(new VecInt(compact.formula().clause(c)));
            }
        } catch (ContradictionException e) {
            return Optional.of(Instance.uncertified(formula, Label.UNSAT));
        }
        return attempt(solver, formula, compact)
                .or(() -> limit.flatMap(time -> {
                    solver.setTimeoutMs(Math.max(1, time.toMillis()));
                    return attempt(solver, formula, compact);
                }));
    }

    private static Optional<Instance> attempt(ISolver solver, Formula formula, CompactFormula compact) {
        try {
            return Optional.of(
                    solver.isSatisfiable()
                            ? Instance.satisfiedBy(
                                    formula,
                                    compact.expand(Assignment.ofLiterals(
                                            compact.formula().variables(), solver.model())))
                            : Instance.uncertified(formula, Label.UNSAT));
        } catch (TimeoutException e) {
            return Optional.empty();
        }
    }

    /** A SAT instance with a model, if it had none and one is found in time. Other instances come back as they are. */
    public static Instance withModel(Instance instance, String file, Duration limit) {
        if (instance.label() != Label.SAT || instance.planted() != null) {
            return instance;
        }
        Instance solved = solve(instance.formula(), limit).orElse(instance);
        BadInputException.require(
                solved.label() == Label.SAT, file + ": filed as SAT, but Sat4j proves it UNSAT; move or remove it");
        return solved;
    }
}
