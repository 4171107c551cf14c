package dev.satstream.generators.shapes;

import dev.satstream.core.Assignment;
import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.producer.generate.SlackPreset;
import java.util.ArrayList;
import java.util.List;

/** The paper's Algorithm 2: all 2^w sign patterns over w variables, among planted filler. */
final class CubeConstruction {
    private CubeConstruction() {}

    static Instance generate(FormulaBuilder builder, SlackPreset slack) {
        int n = builder.shape.variables();
        Assignment planted = Assignment.random(n, builder.rng);
        int[] cube = builder.drawVariables(builder.coreWidth());
        Formula formula = builder.fillPlanted(patterns(cube, cube.length), planted, slack);
        // Each pattern over the first k variables follows from the two over k + 1, down to the empty clause.
        List<int[]> lemmas = new ArrayList<>();
        for (int k = Math.max(0, cube.length - 1); k >= 0; k--) {
            lemmas.addAll(patterns(cube, k));
        }
        return Instance.refutedBy(formula, Formula.of(n, lemmas), planted);
    }

    private static List<int[]> patterns(int[] variables, int width) {
        List<int[]> clauses = new ArrayList<>(1 << width);
        for (int signs = 0; signs < 1 << width; signs++) {
            int[] clause = new int[width];
            for (int i = 0; i < width; i++) {
                clause[i] = ((signs >> i) & 1) == 0 ? variables[i] : -variables[i];
            }
            clauses.add(clause);
        }
        return clauses;
    }
}
