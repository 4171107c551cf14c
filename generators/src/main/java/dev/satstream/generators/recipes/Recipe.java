package dev.satstream.generators.recipes;

import dev.satstream.core.ClauseTable;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.sampler.Sampler;
import dev.satstream.generators.structure.UnionFind;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** G4SATBench's recipes (Li, Guo and Si), and a dense one of our own. */
public enum Recipe {
    /** Uniform 3-SAT at the phase transition. */
    THREE_SAT("3-sat", (tier, rng) -> {
        int n = tier.draw(rng, 10, 40, 40, 200, 200, 300);
        return connected(() -> UniformClauses.threeSat(n, UniformClauses.threeSatClauses(n), rng));
    }),
    SR("sr", (tier, rng) -> {
        int n = tier.draw(rng, 10, 40, 40, 200, 200, 400);
        return UniformClauses.srTwins(n, rng);
    }),
    CA("ca", (tier, rng) -> connected(() -> CommunityAttachment.draw(tier.draw(rng, 10, 40, 40, 200, 200, 400), rng))),
    PS("ps", (tier, rng) -> connected(() -> PopularitySimilarity.draw(tier.draw(rng, 10, 40, 40, 200, 200, 300), rng))),
    K_CLIQUE("k-clique", (tier, rng) -> {
        int k = tier.draw(rng, 3, 4, 3, 5, 4, 6);
        return connected(() -> GraphProblems.clique(tier.draw(rng, 5, 15, 15, 20, 20, 25), k, rng));
    }),
    K_DOMSET("k-domset", (tier, rng) -> {
        int k = tier.draw(rng, 2, 3, 3, 5, 4, 6);
        return connected(() -> GraphProblems.dominatingSet(tier.draw(rng, 5, 15, 15, 20, 20, 25), k, rng));
    }),
    K_VERCOV("k-vercov", (tier, rng) -> {
        int k = tier.draw(rng, 3, 5, 6, 8, 9, 10);
        // At least two vertices stay outside the cover.
        return connected(() ->
                GraphProblems.vertexCover(tier.draw(rng, Math.max(5, k + 2), 15, 10, 20, 15, 25), k, rng));
    }),
    /** Uniform 4-SAT at its phase transition, where a literal is in about 20 clauses. G4SATBench does not have it. */
    FOUR_SAT("4-sat", (tier, rng) -> {
        int n = tier.draw(rng, 30, 60, 60, 90, 90, 120);
        return connected(() -> UniformClauses.kSat(4, n, (int) Math.round(9.9 * n), rng));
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
    private final BiFunction<Tier, Rng, Supplier<Draw>> draws;

    Recipe(String key, BiFunction<Tier, Rng, Supplier<Draw>> draws) {
        this.key = key;
        this.draws = draws;
    }

    /** The draws of one sequence have the same number of variables or picks, as G4SATBench's pairs have. */
    public Sampler at(Tier tier) {
        return (rng, forBenchmark) -> draws.apply(tier, rng);
    }

    /** The recipe that is written as {@code k-clique} or {@code 3-sat:medium}, if there is one. */
    public static Optional<Sampler> named(String text) {
        return Stream.of(values())
                .flatMap(recipe -> Stream.of(Tier.values())
                        .filter(tier -> text.equalsIgnoreCase(recipe + ":" + tier) || text.equalsIgnoreCase(recipe.key))
                        .map(recipe::at))
                .findFirst();
    }

    private static Supplier<Draw> connected(Supplier<Formula> formulas) {
        return () -> new Draw(Stream.generate(formulas)
                .filter(Recipe::isConnected)
                .findFirst()
                .orElseThrow());
    }

    /** Whether clauses link each variable to every other. */
    static boolean isConnected(Formula formula) {
        UnionFind linked = new UnionFind(formula.variables() + 1);
        int parts = formula.variables();
        for (int c = 0; c < formula.clauses(); c++) {
            for (int p = formula.start(c) + 1; p < formula.end(c); p++) {
                if (linked.join(Math.abs(formula.literal(p)), Math.abs(formula.literal(p - 1)))) {
                    parts--;
                }
            }
        }
        return parts == 1;
    }

    /** Keeps the first of equal clauses. */
    static Formula withoutRepeats(int variables, List<int[]> clauses) {
        return ClauseTable.withoutRepeats(Formula.of(variables, clauses));
    }

    @Override
    public String toString() {
        return key;
    }
}
