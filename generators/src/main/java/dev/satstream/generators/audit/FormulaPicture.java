package dev.satstream.generators.audit;

import dev.satstream.core.Formula;
import dev.satstream.generators.structure.Communities;
import dev.satstream.generators.structure.VariableGraph;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Draws which variables share clauses, as a square of variables against variables. An encoding shows as a pattern, and communities as
 * blocks on the diagonal.
 */
final class FormulaPicture {
    /** The colours, by how many of the two literals are negative. */
    static final List<String> COLOURS = List.of("#0d8f74", "#8a8a8a", "#c92f5e");

    private static final int MAX_CELLS = 96;
    private static final int MAX_WIDTH = 16;

    private FormulaPicture() {}

    static String svg(Formula formula, String name) {
        int cells = Math.max(1, Math.min(MAX_CELLS, formula.variables()));
        int[] cellOf = cellOfVariable(formula, cells);
        int[][] pairs = new int[cells * cells][COLOURS.size()];
        for (int c = 0; c < formula.clauses(); c++) {
            int[] clause = Arrays.copyOf(formula.clause(c), Math.min(MAX_WIDTH, formula.width(c)));
            for (int a : clause) {
                IntStream.of(clause)
                        .filter(b -> b != a)
                        .forEach(b -> pairs[cellOf[Math.abs(a) - 1] * cells + cellOf[Math.abs(b) - 1]][
                                (a >>> 31) + (b >>> 31)]++);
            }
        }
        double most = Stream.of(pairs)
                .mapToInt(cell -> IntStream.of(cell).sum())
                .max()
                .orElse(1);
        StringBuilder svg = new StringBuilder("<svg viewBox='0 0 " + cells + " " + cells
                + "' shape-rendering=crispEdges role=img aria-label='" + name + "'>");
        for (int cell = 0; cell < pairs.length; cell++) {
            int[] counts = pairs[cell];
            int all = IntStream.of(counts).sum();
            // Coin tosses give mixed signs half the time, so a pure colour needs three quarters.
            int kind = 4 * counts[0] >= 3 * all ? 0 : 4 * counts[2] >= 3 * all ? 2 : 1;
            if (all > 0) {
                svg.append(String.format(
                        Locale.ROOT,
                        "<path d='M%d %dh1v1h-1' fill='%s' opacity='%.2f'/>",
                        cell % cells,
                        cell / cells,
                        COLOURS.get(kind),
                        0.3 + 0.7 * all / most));
            }
        }
        return svg.append("</svg>").toString();
    }

    private static int[] cellOfVariable(Formula formula, int cells) {
        Communities communities = new Communities(VariableGraph.of(formula));
        boolean grouped = communities.areClear();
        List<Integer> order = IntStream.range(0, formula.variables())
                .boxed()
                .sorted(Comparator.comparingInt(v -> grouped ? communities.of(v) : 0))
                .toList();
        int[] cellOf = new int[order.size()];
        for (int place = 0; place < cellOf.length; place++) {
            cellOf[order.get(place)] = (int) ((long) place * cells / cellOf.length);
        }
        return cellOf;
    }
}
