package dev.satstream.generators.solve;

import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import org.sat4j.core.VecInt;
import org.sat4j.minisat.SolverFactory;
import org.sat4j.specs.ContradictionException;
import org.sat4j.specs.ISolver;
import org.sat4j.specs.TimeoutException;

/** Sat4j, which shares no code with our solver. */
public final class Judge {
    private Judge() {}

    public static Label label(Formula formula) {
        ISolver solver = SolverFactory.newDefault();
        solver.newVar(formula.variables());
        try {
            for (int c = 0; c < formula.clauses(); c++) {
                solver.addClause(new VecInt(formula.clause(c)));
            }
            return solver.isSatisfiable() ? Label.SAT : Label.UNSAT;
        } catch (ContradictionException e) {
            return Label.UNSAT;
        } catch (TimeoutException e) {
            throw new AssertionError(e);
        }
    }
}
