package dev.satstream.generators.encoding;

import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Planting draws an instance in proportion to its number of solutions, so planted formulas are easier than SAT ones that were
 * merely drawn. This measures by how much, and what solving would cost instead. Its limits count steps and not time.
 */
final class PlantingBias {
    private static final int DRAWS = 256;
    private static final int LEAST_SAT = 24;
    private static final int MAX_CONFLICTS = 10_000;
    private static final long CONFLICT_BUDGET = 100_000;
    private static final long LITERAL_BUDGET = 4_000_000;
    // CaDiCaL gains far more from planting than this search does. Below this ratio, it is often off by a factor of 2.
    private static final double LEAST_RATIO = 0.8;
    // A conflict costs Sat4j about as much as so many literals cost the default model in training.
    private static final int LITERALS_PER_CONFLICT = 10;

    private PlantingBias() {}

    /** Whether planted formulas are too easy, and a solver's labels would cost less than training on them. */
    static boolean callsForSolver(Encoding encoding, List<DataLaw> laws, Census census) {
        Rng rng = new Rng(4);
        List<InstanceSize> sizes = new ArrayList<>(census.sat());
        rng.shuffle(sizes);
        Map<List<Integer>, Planter> planters = new HashMap<>();
        long conflicts = 0;
        long literals = 0;
        long drawn = 0;
        long planted = 0;
        int sat = 0;
        for (int i = 0; i < DRAWS && conflicts < CONFLICT_BUDGET && literals < LITERAL_BUDGET; i++) {
            InstanceSize size = sizes.get(i % sizes.size());
            Planter planter =
                    planters.computeIfAbsent(size.domains(), first -> new Planter(encoding, laws, size.sizes()));
            Formula candidate = planter.candidate(size.tuples(), rng);
            TreeSearch search = new TreeSearch(candidate.normalized(), rng);
            if (search.run(MAX_CONFLICTS) == TreeSearch.Result.SOLUTION) {
                sat++;
                drawn += search.conflicts();
                planted += conflicts(planter.satisfiable(size.tuples(), rng).formula(), rng);
            }
            conflicts += search.conflicts();
            literals += candidate.literals();
        }

        boolean isCheap = sat >= LEAST_SAT && LITERALS_PER_CONFLICT * conflicts <= literals;
        // A difference of less than a conflict a formula says nothing.
        return isCheap && planted < LEAST_RATIO * drawn && drawn - planted >= sat;
    }

    private static long conflicts(Formula formula, Rng rng) {
        TreeSearch search = new TreeSearch(formula.normalized(), rng);
        search.run(MAX_CONFLICTS);
        return search.conflicts();
    }
}
