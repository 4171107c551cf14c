package dev.satstream.producer.benchmark;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** G4SATBench's recipes (Li, Guo and Si), each giving a SAT and an UNSAT formula over the same variables. */
public enum Recipe {
    /** Uniform 3-SAT at the phase transition, drawn until both labels have come up. */
    THREE_SAT("3-sat", 300) {
        @Override
        List<Instance> pair(int n, Rng rng) {
            int m = threeSatClauses(n);
            Map<Label, Instance> found = new EnumMap<>(Label.class);
            for (int tries = 0; tries < MAX_TRIES && found.size() < 2; tries++) {
                Formula formula = randomThreeSat(n, m, rng);
                if (isConnected(formula)) {
                    Instance instance = solve(formula);
                    found.putIfAbsent(instance.label(), instance);
                }
            }
            return List.copyOf(found.values());
        }
    },
    /** NeuroSAT's pairs: clauses are added until the formula is UNSAT, and one flipped literal makes it SAT again. */
    SR("sr", 400) {
        @Override
        List<Instance> pair(int n, Rng rng) {
            List<int[]> clauses = new ArrayList<>();
            Set<String> seen = new HashSet<>();
            Assignment model = Assignment.random(n, rng);
            for (int tries = 0; tries < MAX_TRIES * n; tries++) {
                int width = rng.nextDouble() < 0.3 ? 2 : 3;
                while (width < n && rng.nextDouble() >= 0.4) {
                    width++;
                }
                int[] clause = randomClause(n, width, rng);
                if (!seen.add(Arrays.toString(clause))) {
                    continue;
                }
                clauses.add(clause);
                // While the last model still holds there is nothing to solve.
                if (Arrays.stream(clause).anyMatch(model::satisfies)) {
                    continue;
                }
                Instance instance = solve(Formula.of(n, clauses));
                if (instance.planted() == null) {
                    clause[rng.nextInt(width)] *= -1;
                    boolean usable = seen.add(Arrays.toString(clause)) && isConnected(instance.formula());
                    return usable ? List.of(Instance.satisfiedBy(Formula.of(n, clauses), model), instance) : List.of();
                }
                model = instance.planted();
            }
            return List.of();
        }
    };

    static final int MAX_TRIES = 1000;

    /** How large the formulas are. */
    public enum Tier {
        EASY,
        MEDIUM,
        HARD
    }

    private final String key;
    private final int maxVariables;

    Recipe(String key, int maxVariables) {
        this.key = key;
        this.maxVariables = maxVariables;
    }

    /** The SAT and the UNSAT formula, or fewer if this draw has to be dropped. */
    abstract List<Instance> pair(int n, Rng rng);

    int drawVariables(Tier tier, Rng rng) {
        int[] bounds = {10, 40, 200, maxVariables};
        return bounds[tier.ordinal()] + rng.nextInt(bounds[tier.ordinal() + 1] - bounds[tier.ordinal()] + 1);
    }

    /** Crawford and Auton's estimate of where half of the formulas are satisfiable. */
    public static int threeSatClauses(int n) {
        return (int) (4.258 * n + 58.26 * StrictMath.pow(n, -2.0 / 3));
    }

    /** Uniform 3-SAT with no clause repeated; fewer than m clauses only if n is too small for them. */
    public static Formula randomThreeSat(int n, int m, Rng rng) {
        Map<String, int[]> clauses = new LinkedHashMap<>();
        for (long tries = 0; tries < (long) MAX_TRIES * m && clauses.size() < m; tries++) {
            int[] clause = randomClause(n, 3, rng);
            clauses.putIfAbsent(Arrays.toString(clause), clause);
        }
        return Formula.of(n, List.copyOf(clauses.values()));
    }

    /** Floyd's sampling of distinct variables, sorted so that equal clauses look equal. */
    static int[] randomClause(int n, int width, Rng rng) {
        Set<Integer> variables = new TreeSet<>();
        for (int top = n - width + 1; top <= n; top++) {
            if (!variables.add(1 + rng.nextInt(top))) {
                variables.add(top);
            }
        }
        return variables.stream().mapToInt(v -> rng.nextBoolean() ? v : -v).toArray();
    }

    static Instance solve(Formula formula) {
        // Dropping slow formulas would bias the benchmark towards easy ones, so wait as good as for ever.
        return Solver.solve(formula, Duration.ofDays(1)).orElseThrow();
    }

    /** Whether clauses link each variable to every other. */
    static boolean isConnected(Formula formula) {
        int[] parent = IntStream.rangeClosed(0, formula.variables()).toArray();
        int parts = formula.variables();
        for (int c = 0; c < formula.clauses(); c++) {
            for (int p = formula.start(c) + 1; p < formula.end(c); p++) {
                int a = root(parent, Math.abs(formula.literal(p)));
                int b = root(parent, Math.abs(formula.literal(p - 1)));
                parent[a] = b;
                parts -= a == b ? 0 : 1;
            }
        }
        return parts == 1;
    }

    /** The root of an element in a union-find forest, with path halving. */
    static int root(int[] parent, int variable) {
        int v = variable;
        while (parent[v] != v) {
            parent[v] = parent[parent[v]];
            v = parent[v];
        }
        return v;
    }

    @Override
    public String toString() {
        return key;
    }
}
