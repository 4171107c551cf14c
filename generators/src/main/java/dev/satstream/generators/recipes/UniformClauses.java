package dev.satstream.generators.recipes;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Rng;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** The families whose clauses are drawn uniformly: 3-SAT and SR. */
public final class UniformClauses {
    private UniformClauses() {}

    /** Crawford and Auton's estimate of where half of the formulas are satisfiable. */
    public static int threeSatClauses(int n) {
        return (int) (4.258 * n + 58.26 * StrictMath.pow(n, -2.0 / 3));
    }

    /** Uniform 3-SAT with no clause repeated; fewer than m clauses only if n is too small for them. */
    public static Formula threeSat(int n, int m, Rng rng) {
        Map<String, int[]> clauses = new LinkedHashMap<>();
        for (long tries = 0; tries < (long) Recipe.MAX_TRIES * m && clauses.size() < m; tries++) {
            int[] clause = clause(n, 3, rng);
            clauses.putIfAbsent(Arrays.toString(clause), clause);
        }
        return Formula.of(n, List.copyOf(clauses.values()));
    }

    /** NeuroSAT's pair: clauses are added until the formula is UNSAT, and one flipped literal makes it SAT again. Empty if the draw fails. */
    static List<Instance> srPair(int n, Rng rng) {
        List<int[]> clauses = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        Assignment model = Assignment.random(n, rng);
        for (int tries = 0; tries < Recipe.MAX_TRIES * n; tries++) {
            int width = rng.nextDouble() < 0.3 ? 2 : 3;
            while (width < n && rng.nextDouble() >= 0.4) {
                width++;
            }
            int[] clause = clause(n, width, rng);
            if (!seen.add(Arrays.toString(clause))) {
                continue;
            }
            clauses.add(clause);
            // While the last model still holds there is nothing to solve.
            if (Arrays.stream(clause).anyMatch(model::satisfies)) {
                continue;
            }
            Instance instance = Recipe.solve(Formula.of(n, clauses));
            if (instance.planted() == null) {
                clause[rng.nextInt(width)] *= -1;
                boolean usable = seen.add(Arrays.toString(clause)) && Recipe.isConnected(instance.formula());
                return usable ? List.of(Instance.satisfiedBy(Formula.of(n, clauses), model), instance) : List.of();
            }
            model = instance.planted();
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
