package dev.satstream.generators.recipes;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.solve.Solver;
import dev.satstream.generators.structure.UnionFind;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** G4SATBench's recipes (Li, Guo and Si), each giving pairs of a SAT and an UNSAT formula. */
public enum Recipe {
    /** Uniform 3-SAT at the phase transition. */
    THREE_SAT("3-sat", (tier, rng) -> {
        int n = tier.draw(rng, 10, 40, 40, 200, 200, 300);
        return untilBothLabels(() -> UniformClauses.threeSat(n, UniformClauses.threeSatClauses(n), rng));
    }),
    SR("sr", (tier, rng) -> {
        int n = tier.draw(rng, 10, 40, 40, 200, 200, 400);
        return () -> UniformClauses.srPair(n, rng);
    }),
    CA(
            "ca",
            (tier, rng) ->
                    untilBothLabels(() -> CommunityAttachment.draw(tier.draw(rng, 10, 40, 40, 200, 200, 400), rng))),
    PS(
            "ps",
            (tier, rng) ->
                    untilBothLabels(() -> PopularitySimilarity.draw(tier.draw(rng, 10, 40, 40, 200, 200, 300), rng))),
    K_CLIQUE("k-clique", (tier, rng) -> {
        int k = tier.draw(rng, 3, 4, 3, 5, 4, 6);
        return untilBothLabels(() -> GraphProblems.clique(tier.draw(rng, 5, 15, 15, 20, 20, 25), k, rng));
    }),
    K_DOMSET("k-domset", (tier, rng) -> {
        int k = tier.draw(rng, 2, 3, 3, 5, 4, 6);
        return untilBothLabels(() -> GraphProblems.dominatingSet(tier.draw(rng, 5, 15, 15, 20, 20, 25), k, rng));
    }),
    K_VERCOV("k-vercov", (tier, rng) -> {
        int k = tier.draw(rng, 3, 5, 6, 8, 9, 10);
        // At least two vertices stay outside the cover.
        return untilBothLabels(() ->
                GraphProblems.vertexCover(tier.draw(rng, Math.max(5, k + 2), 15, 10, 20, 15, 25), k, rng));
    });

    static final int MAX_TRIES = 1000;

    /** How large the formulas are. */
    public enum Tier {
        EASY,
        MEDIUM,
        HARD;

        /** A number in this tier's range, from the least and the most of each tier in turn. */
        int draw(Rng rng, int... ranges) {
            int least = ranges[2 * ordinal()];
            return least + rng.nextInt(ranges[2 * ordinal() + 1] - least + 1);
        }
    }

    private final String key;

    @SuppressWarnings("ImmutableEnumChecker") // Pure functions.
    private final BiFunction<Tier, Rng, Supplier<List<Instance>>> pairs;

    Recipe(String key, BiFunction<Tier, Rng, Supplier<List<Instance>>> pairs) {
        this.key = key;
        this.pairs = pairs;
    }

    /** Draws what a pair's two formulas have in common. Each call of the result then gives such a pair, or fewer formulas if it failed. */
    Supplier<List<Instance>> pairs(Tier tier, Rng rng) {
        return pairs.apply(tier, rng);
    }

    private static Supplier<List<Instance>> untilBothLabels(Supplier<Formula> formulas) {
        return () -> {
            Map<Label, Instance> found = new EnumMap<>(Label.class);
            for (int tries = 0; tries < MAX_TRIES && found.size() < 2; tries++) {
                Formula formula = formulas.get();
                if (isConnected(formula)) {
                    Instance instance = solve(formula);
                    found.putIfAbsent(instance.label(), instance);
                }
            }
            return List.copyOf(found.values());
        };
    }

    static Instance solve(Formula formula) {
        // Dropping slow formulas would bias the benchmark towards easy ones, so wait as good as for ever.
        return Solver.solve(formula, Duration.ofDays(1)).orElseThrow();
    }

    /** Whether clauses link each variable to every other. */
    static boolean isConnected(Formula formula) {
        UnionFind linked = new UnionFind(formula.variables() + 1);
        int parts = formula.variables();
        for (int c = 0; c < formula.clauses(); c++) {
            for (int p = formula.start(c) + 1; p < formula.end(c); p++) {
                parts -= linked.join(Math.abs(formula.literal(p)), Math.abs(formula.literal(p - 1))) ? 1 : 0;
            }
        }
        return parts == 1;
    }

    /** Keeps the first of equal clauses, whose literals must be in one order. */
    static Formula withoutRepeats(int variables, List<int[]> clauses) {
        Set<String> seen = new HashSet<>();
        return Formula.of(
                variables,
                clauses.stream()
                        .filter(clause -> seen.add(Arrays.toString(clause)))
                        .toList());
    }

    @Override
    public String toString() {
        return key;
    }
}
