package dev.satstream.generators.solve;

import dev.satstream.core.BadInputException;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.UnsatCore;
import dev.satstream.core.drat.DratProof;
import dev.satstream.generators.solve.CdclSolver.Result;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the {@link CdclSolver} can tell of a formula. Each answer is empty if the solver gives up. */
public final class Solver {
    /** What any formula gets, however little time there is. */
    public static final int EASY_CONFLICTS = 2000;

    private Solver() {}

    /** The formula with its label, and its model if it has one. */
    public static Optional<Instance> solve(Formula formula, Duration limit) {
        CompactFormula compact = CompactFormula.of(formula);
        CdclSolver solver = new CdclSolver(compact.formula(), false);
        // The first conflicts are free of the clock, so a small formula is decided however busy the machine is.
        Result result = solver.solve(EASY_CONFLICTS);
        return switch (result != Result.UNKNOWN || limit.isZero() ? result : solver.solve(Long.MAX_VALUE, limit)) {
            case SAT -> Optional.of(Instance.satisfiedBy(formula, compact.expand(solver.model())));
            case UNSAT -> Optional.of(Instance.uncertified(formula, Label.UNSAT));
            case UNKNOWN -> Optional.empty();
        };
    }

    /** The same within a small number of conflicts, so that the result does not depend on the machine. */
    public static Optional<Instance> solveIfEasy(Formula formula) {
        return solve(formula, Duration.ZERO);
    }

    /** The formula with its certificate, its conflicts, and its core if it is UNSAT. With no time, every machine gives the same. */
    public static Optional<Instance> prove(Formula formula, long maxConflicts, @Nullable Duration time) {
        CompactFormula compact = CompactFormula.of(formula);
        CdclSolver solver = new CdclSolver(compact.formula(), true);
        Result result = solver.solve(maxConflicts, time);
        if (result == Result.UNKNOWN) {
            return Optional.empty();
        }
        BitSet core = new BitSet();
        Instance proved = result == Result.SAT
                ? Instance.satisfiedBy(formula, compact.expand(solver.model()))
                : Instance.refutedBy(formula, compact.expand(solver.proof(core)), null)
                        .withCore(UnsatCore.of(formula, core.stream()));
        return Optional.of(proved.withTargets(null, solver.conflicts()));
    }

    /** The conflicts that a formula takes, or the limit if it takes more. */
    public static long conflicts(Formula formula, long maxConflicts) {
        CdclSolver solver = new CdclSolver(CompactFormula.of(formula).formula(), false);
        solver.solve(maxConflicts);
        return solver.conflicts();
    }

    /**
     * The literals that are true in every model of a satisfiable formula, by rising variable. Each literal of one model is tried
     * false, and every further model rules out the candidates that it lacks (Janota, Lynce and Marques-Silva, 2015).
     */
    public static Optional<List<Integer>> backbone(Formula formula, long maxConflicts) {
        CompactFormula compact = CompactFormula.of(formula);
        CdclSolver solver = new CdclSolver(compact.formula(), false);
        if (solver.solve(maxConflicts) != Result.SAT) {
            return Optional.empty();
        }
        int[] candidates = solver.model().literals();
        List<Integer> backbone = new ArrayList<>();
        while (candidates.length > 0) {
            int literal = candidates[0];
            Result result = solver.solveAssuming(-literal, maxConflicts - solver.conflicts());
            if (result == Result.UNKNOWN) {
                return Optional.empty();
            } else if (result == Result.UNSAT) {
                backbone.add(Integer.signum(literal) * compact.originalOf(Math.abs(literal)));
                candidates = Arrays.copyOfRange(candidates, 1, candidates.length);
            } else {
                candidates = IntStream.of(candidates)
                        .filter(solver.model()::satisfies)
                        .toArray();
                // The next model then differs in as many candidates as it can.
                IntStream.of(candidates).forEach(candidate -> solver.prefer(-candidate));
            }
        }
        return Optional.of(backbone);
    }

    /** A SAT instance with a model, if it had none and one is found in time. Other instances come back as they are. */
    public static Instance withModel(Instance instance, String file, Duration limit) {
        if (instance.label() != Label.SAT || instance.planted() != null) {
            return instance;
        }
        Instance solved = solve(instance.formula(), limit).orElse(instance);
        requireLabel(solved, Label.SAT, file);
        return solved.withTargets(instance.backbone(), instance.conflicts());
    }

    /** The instance with a core, if it is UNSAT and one is found in time. */
    public static Instance withCore(Instance instance, Duration limit) {
        Instance known = DratProof.withCore(instance);
        return known.label() == Label.SAT || known.core() != null
                ? known
                : known.withCore(prove(instance.formula(), Long.MAX_VALUE, limit)
                        .map(Instance::core)
                        .orElse(null));
    }

    /** Refuses a file whose label the solver has disproved. */
    public static void requireLabel(Instance solved, Label filed, String file) {
        BadInputException.require(
                solved.label() == filed,
                file + ": filed as " + filed + ", but the solver proves it " + solved.label() + "; move or remove it");
    }
}
