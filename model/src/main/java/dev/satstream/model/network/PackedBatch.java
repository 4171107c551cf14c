package dev.satstream.model.network;

import dev.satstream.core.Formula;
import dev.satstream.model.graph.GraphBatch;
import dev.satstream.model.tensor.Engine;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The formulas of a training step, as the graphs of its passes. Packing needs no weights, so it can be done ahead of the step. */
public final class PackedBatch {
    /** The formulas of one pass, and their places in the batch. */
    record Pass(GraphBatch graph, Targets targets, List<Integer> places) {}

    /** For each thread, the passes that it takes in turn. */
    final List<List<Pass>> parts;

    final int size;

    /** The split depends on neither timing nor free memory, so that a replay adds up the same parts. */
    public PackedBatch(ModelSettings settings, Engine engine, Targets targets) {
        size = targets.instances().size();
        List<Integer> all = IntStream.range(0, size).boxed().toList();
        parts = balance(targets, all, Math.min(engine.parallelism(), size)).stream()
                .map(part -> balance(targets, part, passes(settings, engine, targets.at(part))).stream()
                        .map(places -> pass(engine, targets.at(places), places))
                        .toList())
                .toList();
    }

    private static Pass pass(Engine engine, Targets targets, List<Integer> places) {
        GraphBatch graph = new GraphBatch(targets.formulas());
        if (engine.isGpu()) {
            graph.sortAhead();
        }
        return new Pass(graph, targets, places);
    }

    private static int passes(ModelSettings settings, Engine engine, Targets targets) {
        long edges = 0;
        long nodes = 0;
        for (Formula formula : targets.formulas()) {
            edges += Model.sizeOf(formula);
            nodes += 2L * formula.variables() + formula.clauses();
        }
        long bytes = bytes(settings, nodes, edges);
        return (int) Math.min(
                1 + Math.max(edges / engine.passEdges(settings.width()), bytes / engine.passBytes()),
                targets.instances().size());
    }

    /** What the tape holds for one pass. */
    static long bytes(ModelSettings settings, long nodes, long edges) {
        long states = settings.architecture().heldStates(settings.revision()).of(nodes, edges);
        return states * Float.BYTES * settings.width() * settings.depth();
    }

    /** Balances the parts greedily: each formula, largest first, goes to the part that is smallest so far. */
    private static List<List<Integer>> balance(Targets targets, List<Integer> places, int count) {
        ToIntFunction<Integer> size =
                f -> Model.sizeOf(targets.instances().get(f).formula());
        List<List<Integer>> parts =
                Stream.<List<Integer>>generate(ArrayList::new).limit(count).toList();
        long[] sizes = new long[count];
        for (int f :
                places.stream().sorted(Comparator.comparingInt(size).reversed()).toList()) {
            int smallest = 0;
            for (int p = 1; p < count; p++) {
                smallest = sizes[p] < sizes[smallest] ? p : smallest;
            }
            parts.get(smallest).add(f);
            sizes[smallest] += 1 + size.applyAsInt(f);
        }
        return parts;
    }
}
