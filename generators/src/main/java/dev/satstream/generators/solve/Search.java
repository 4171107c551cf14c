package dev.satstream.generators.solve;

import dev.satstream.core.Assignment;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.sat4j.core.LiteralsUtils;
import org.sat4j.core.VecInt;
import org.sat4j.minisat.SolverFactory;
import org.sat4j.specs.ContradictionException;
import org.sat4j.specs.IConstr;
import org.sat4j.specs.ISolver;
import org.sat4j.specs.ISolverService;
import org.sat4j.specs.SearchListenerAdapter;
import org.sat4j.specs.TimeoutException;

/** One run of Sat4j on one formula. Under a limit in conflicts alone, it gives the same result on every machine. Not thread-safe. */
public final class Search {
    private static final int LOOPS_PER_CLOCK_READING = 64;

    private final Formula formula;
    private final CompactFormula compact;
    private final ISolver solver = SolverFactory.newDefault();
    private final List<int[]> lemmas = new ArrayList<>();
    private boolean contradictory;
    private long conflicts;
    private Instant deadline = Instant.MAX;

    /** The learnt clauses are kept only if a proof may be wanted. */
    public Search(Formula formula, boolean forProof) {
        this.formula = formula;
        compact = CompactFormula.of(formula);
        solver.setSearchListener(new Listener(forProof));
        solver.newVar(compact.formula().variables());
        try {
            for (int c = 0; c < formula.clauses(); c++) {
                solver.addClause(new VecInt(compact.formula().clause(c)));
            }
        } catch (ContradictionException e) {
            contradictory = true;
        }
    }

    /** Sat4j writes no proof, but it tells a listener of each clause that it learns. */
    private final class Listener extends SearchListenerAdapter<ISolverService> {
        private static final long serialVersionUID = 1L;

        private final boolean keeps;
        private long loops;

        Listener(boolean keeps) {
            this.keeps = keeps;
        }

        @Override
        public void learn(IConstr clause) {
            if (keeps) {
                int[] literals = new int[clause.size()];
                Arrays.setAll(literals, i -> LiteralsUtils.toDimacs(clause.get(i)));
                lemmas.add(literals);
            }
        }

        @Override
        public void learnUnit(int literal) {
            lemmas.add(new int[] {literal});
        }

        @Override
        public void conflictFound(IConstr clause, int level, int trailLevel) {
            conflicts++;
        }

        /** Each loop is one decision or one conflict, so a large formula with few conflicts is stopped too. */
        @Override
        public void beginLoop() {
            if (++loops % LOOPS_PER_CLOCK_READING == 0 && Instant.now().isAfter(deadline)) {
                throw new OutOfTime();
            }
        }
    }

    /** Leaves the search from inside the listener. Sat4j's {@code expireTimeout} would clear a counter that it is about to use. */
    private static final class OutOfTime extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    /** The formula with its label, and its model if it has one; empty if that takes more conflicts. */
    public Optional<Instance> within(int maxConflicts) {
        solver.setTimeoutOnConflicts(maxConflicts);
        return run();
    }

    /** The same within a time too. A search that has run out of time cannot go on. */
    public Optional<Instance> within(int maxConflicts, Duration limit) {
        deadline = Instant.now().plus(limit);
        return within(maxConflicts);
    }

    Optional<Instance> within(Duration limit) {
        return within(Integer.MAX_VALUE, limit);
    }

    private Optional<Instance> run() {
        try {
            return Optional.of(
                    !contradictory && solver.isSatisfiable()
                            ? Instance.satisfiedBy(
                                    formula,
                                    compact.expand(Assignment.ofLiterals(
                                            compact.formula().variables(), solver.model())))
                            : Instance.uncertified(formula, Label.UNSAT));
        } catch (TimeoutException | OutOfTime e) {
            return Optional.empty();
        }
    }

    public long conflicts() {
        return conflicts;
    }

    /** The trimmed proof, once the formula has been found UNSAT. Its core counts the clauses of {@link Formula#normalized}. */
    public TrimmedProof proof() {
        TrimmedProof proof = new ProofTrimmer(compact.formula().normalized()).trim(lemmas);
        return new TrimmedProof(compact.expand(proof.lemmas()), proof.core());
    }

    /** What this search has found, with its certificate. */
    public Instance certified(Instance found) {
        return found.label() == Label.SAT ? found : Instance.refutedBy(formula, proof().lemmas(), null);
    }
}
