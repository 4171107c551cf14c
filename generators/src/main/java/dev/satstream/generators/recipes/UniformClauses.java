package dev.satstream.generators.recipes;

import dev.satstream.core.Assignment;
import dev.satstream.core.ClauseTable;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.solve.CdclSolver;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The families whose clauses are drawn uniformly: k-SAT and SR. */
public final class UniformClauses {
    private UniformClauses() {}

    /** Crawford and Auton's estimate of where half of the formulas are satisfiable. */
    public static int threeSatClauses(int n) {
        return (int) (4.258 * n + 58.26 * StrictMath.pow(n, -2.0 / 3));
    }

    public static Formula threeSat(int n, int m, Rng rng) {
        return kSat(3, n, m, rng);
    }

    /** Uniform k-SAT with no clause repeated; fewer than m clauses only if n is too small for them. */
    public static Formula kSat(int k, int n, int m, Rng rng) {
        ClauseTable clauses = new ClauseTable(m);
        for (long tries = 0; tries < (long) Recipe.MAX_TRIES * m && clauses.size() < m; tries++) {
            clauses.add(clause(n, k, rng), 0, k);
        }
        return clauses.formula(n);
    }

    /** NeuroSAT's pairs, each as two draws in a row. Which twin comes first is up to chance, since a stream takes only the first. */
    static Supplier<Draw> srTwins(int n, Rng rng) {
        Deque<Draw> twins = new ArrayDeque<>();
        return () -> {
            while (twins.isEmpty()) {
                twins.addAll(srPair(n, rng));
            }
            return twins.getFirst().formula().fingerprint() % 2 == 0 ? twins.removeFirst() : twins.removeLast();
        };
    }

    /** Clauses are added until the formula is UNSAT, and one flipped literal makes it SAT again. Empty if the draw fails. */
    private static List<Draw> srPair(int n, Rng rng) {
        List<int[]> clauses = new ArrayList<>();
        ClauseTable seen = new ClauseTable(n);
        CdclSolver solver = new CdclSolver(Formula.of(n), false);
        Assignment model = Assignment.random(n, rng);
        for (int tries = 0; tries < Recipe.MAX_TRIES * n; tries++) {
            int width = rng.nextDouble() < 0.3 ? 2 : 3;
            while (width < n && rng.nextDouble() >= 0.4) {
                width++;
            }
            int[] clause = clause(n, width, rng);
            if (!seen.add(clause, 0, width)) {
                continue;
            }
            clauses.add(clause);
            solver.add(Formula.of(n, List.of(clause)));
            // While the last model still holds there is nothing to solve.
            if (Arrays.stream(clause).anyMatch(model::satisfies)) {
                continue;
            }
            if (solver.solve(Long.MAX_VALUE) == CdclSolver.Result.UNSAT) {
                Formula unsat = Formula.of(n, clauses);
                clause[rng.nextInt(width)] *= -1;
                boolean usable = seen.add(clause, 0, width) && Recipe.isConnected(unsat);
                return usable ? List.of(new Draw(Formula.of(n, clauses), model), new Draw(unsat)) : List.of();
            }
            model = solver.model();
        }
        return List.of();
    }

    private static int[] clause(int n, int width, Rng rng) {
        return withRandomSigns(distinct(n, width, rng), rng);
    }

    /** Floyd's sampling of distinct numbers from 1 to n, sorted so that equal clauses look equal. */
    static IntStream distinct(int n, int count, Rng rng) {
        Set<Integer> chosen = new TreeSet<>();
        for (int top = n - count + 1; top <= n; top++) {
            if (!chosen.add(1 + rng.nextInt(top))) {
                chosen.add(top);
            }
        }
        return chosen.stream().mapToInt(Integer::intValue);
    }

    static int[] withRandomSigns(IntStream variables, Rng rng) {
        return variables.map(v -> rng.nextBoolean() ? v : -v).toArray();
    }
}
