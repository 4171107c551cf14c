package dev.satstream.generators.encoding.draw;

import dev.satstream.core.Assignment;
import dev.satstream.core.Rng;
import dev.satstream.generators.encoding.encoder.Grid;
import dev.satstream.generators.encoding.encoder.Layout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Graphs whose vertices are numbered by their part in a hidden solution, as SATLIB's flat graphs are by their colour. */
final class Blocks {
    private Blocks() {}

    /** Whether the vertices fall into far fewer runs without an inner edge than they would in a random order. */
    static boolean areIn(List<int[]> edges, int vertices) {
        int[] numbers = IntStream.range(0, vertices).toArray();
        int runs = runs(edges, numbers);
        new Rng(0).shuffle(numbers);
        return 3 * runs <= 2 * runs(edges, numbers);
    }

    private static int runs(List<int[]> edges, int[] numbers) {
        int[] lastNeighbourBefore = new int[numbers.length];
        Arrays.fill(lastNeighbourBefore, -1);
        for (int[] edge : edges) {
            int later = Math.max(numbers[edge[0]], numbers[edge[1]]);
            lastNeighbourBefore[later] =
                    Math.max(lastNeighbourBefore[later], Math.min(numbers[edge[0]], numbers[edge[1]]));
        }
        int runs = 1;
        for (int vertex = 0, start = 0; vertex < numbers.length; vertex++) {
            if (lastNeighbourBefore[vertex] >= start) {
                runs++;
                start = vertex;
            }
        }
        return runs;
    }

    /** The witness with the indices of a domain sorted by their variables' values. The rules may not hold for it. */
    static Assignment sort(Assignment witness, Grid grid, int domain) {
        List<List<Integer>> slices = Stream.<List<Integer>>generate(ArrayList::new)
                .limit(grid.sizes[domain])
                .toList();
        for (int variable = 1; variable <= grid.variables(); variable++) {
            int array = grid.arrayOf(variable);
            int axis = grid.layout.arrays().get(array).indexOf(new Layout.Axis(domain, 0));
            if (axis >= 0) {
                slices.get(grid.index(variable, array, axis)).add(variable);
            }
        }
        boolean[][] values = new boolean[slices.size()][slices.get(0).size()];
        forEachCell(
                slices,
                (index, cell) -> values[index][cell] =
                        witness.satisfies(slices.get(index).get(cell)));
        Arrays.sort(values, (first, second) -> Arrays.compare(second, first));
        boolean[] sorted = new boolean[grid.variables()];
        IntStream.range(0, sorted.length).forEach(v -> sorted[v] = witness.satisfies(v + 1));
        forEachCell(slices, (index, cell) -> sorted[slices.get(index).get(cell) - 1] = values[index][cell]);
        return Assignment.of(sorted);
    }

    private static void forEachCell(List<List<Integer>> slices, BiConsumer<Integer, Integer> action) {
        IntStream.range(0, slices.size())
                .forEach(index ->
                        IntStream.range(0, slices.get(index).size()).forEach(cell -> action.accept(index, cell)));
    }
}
