package dev.satstream.generators.recipes;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The community attachment model (Giráldez-Cru and Levy, 2015), in G4SATBench's ranges. A clause lies in one community, or has each literal in another. */
final class CommunityAttachment {
    private static final int MAX_COMMUNITIES = 10;

    private CommunityAttachment() {}

    /** With no clauses if n is too small for the width that was drawn. */
    static Formula draw(int n, Rng rng) {
        int width = 4 + rng.nextInt(2);
        int most = Math.min(MAX_COMMUNITIES, n / width);
        if (most < width) {
            return Formula.of(n, List.of());
        }
        int communities = width + rng.nextInt(most - width + 1);
        double modularity = 0.7 + 0.2 * rng.nextDouble();
        int m = (int) ((13 + 2 * rng.nextDouble()) * n);
        // Community c, counted from 1, has the variables after ends[c - 1] up to ends[c].
        int[] ends = IntStream.rangeClosed(0, communities)
                .map(c -> c * n / communities)
                .toArray();
        List<int[]> clauses = new ArrayList<>();
        while (clauses.size() < m) {
            int own = 1 + rng.nextInt(communities);
            IntStream variables = rng.nextDouble() < modularity + 1.0 / communities
                    ? UniformClauses.distinct(ends[own] - ends[own - 1], width, rng)
                            .map(v -> ends[own - 1] + v)
                    : UniformClauses.distinct(communities, width, rng)
                            .map(c -> ends[c] - rng.nextInt(ends[c] - ends[c - 1]));
            clauses.add(UniformClauses.withRandomSigns(variables, rng));
        }
        return Recipe.withoutRepeats(n, clauses);
    }
}
