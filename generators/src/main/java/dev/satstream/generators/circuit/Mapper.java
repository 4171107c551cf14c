package dev.satstream.generators.circuit;

import java.util.List;
import java.util.stream.IntStream;

/** Covers a small and-inverter graph with the gates that a style has, greedily and from the root down. Not thread-safe. */
final class Mapper {
    private final Aig aig;
    private final Style.Gates style;
    private final Circuit circuit;
    private final int[] fanouts;
    // The circuit's literal for each node that has one.
    private final int[] images;
    private boolean isWellFormed = true;

    private Mapper(Aig aig, int root, Style.Gates style, Circuit circuit) {
        this.aig = aig;
        this.style = style;
        this.circuit = circuit;
        fanouts = new int[aig.size() + 1];
        images = new int[aig.size() + 1];
        aig.cone(root).stream().forEach(node -> {
            fanouts[Math.abs(aig.left(node))]++;
            fanouts[Math.abs(aig.right(node))]++;
        });
    }

    /**
     * Adds the gates to a circuit whose first signals are the graph's inputs, and returns the root's literal. That is 0 if the
     * logic is so redundant that a gate would read a signal twice, or in vain.
     */
    static int map(Aig aig, int root, Style.Gates style, Circuit circuit) {
        Mapper mapper = new Mapper(aig, root, style, circuit);
        int image = mapper.image(root);
        return mapper.isWellFormed ? image : 0;
    }

    private int image(int literal) {
        int node = Math.abs(literal);
        if (images[node] == 0) {
            images[node] = aig.isAnd(node) ? gate(node) : node - Aig.TRUE;
        }
        return Circuit.map(images, literal);
    }

    private int gate(int node) {
        List<Integer> cut = style.tableWidth() > 0 ? widestCut(node) : choice(node);
        if (!cut.isEmpty()) {
            long table = aig.table(node, cut);
            isWellFormed &= IntStream.rangeClosed(1, cut.size()).allMatch(input -> TruthTable.dependsOn(table, input));
            return circuit.addGate(table, images(cut));
        }
        int[] fanins = images(aig.conjuncts(node, style.width(), literal -> fanouts[literal] == 1));
        isWellFormed &= IntStream.of(fanins).map(Math::abs).distinct().count() == fanins.length;
        return style.or() && 2 * IntStream.of(fanins).filter(fanin -> fanin < 0).count() > fanins.length
                ? -circuit.addGate(
                        GateType.or(fanins.length),
                        IntStream.of(fanins).map(fanin -> -fanin).toArray())
                : circuit.addGate(GateType.and(fanins.length), fanins);
    }

    private int[] images(List<Integer> literals) {
        return literals.stream().mapToInt(this::image).toArray();
    }

    /** Opens the nodes that no other gate needs, for as long as a table can hold the cut. */
    private List<Integer> widestCut(int node) {
        List<Integer> cut = List.of(node);
        int[] outside = fanouts.clone();
        outside[node] = 0;
        for (int i = 0; i < cut.size(); i++) {
            int leaf = cut.get(i);
            if (aig.isAnd(leaf) && outside[leaf] == 0 && aig.opened(cut, leaf).size() <= style.tableWidth()) {
                cut = aig.opened(cut, leaf);
                outside[Math.abs(aig.left(leaf))]--;
                outside[Math.abs(aig.right(leaf))]--;
                i = -1;
            }
        }
        return cut;
    }

    /** The inputs of an XOR or an if-then-else, if the node is one and the style has it; else none. */
    private List<Integer> choice(int node) {
        int first = aig.left(node);
        int second = aig.right(node);
        if (!IntStream.of(first, second).allMatch(side -> side < 0 && aig.isAnd(side) && fanouts[-side] == 1)) {
            return List.of();
        }
        long opposed = IntStream.of(aig.left(first), aig.right(first))
                .filter(literal -> literal == -aig.left(second) || literal == -aig.right(second))
                .count();
        List<Integer> cut = aig.opened(aig.opened(List.of(-first, -second), -first), -second);
        return (style.xor() && opposed == 2) || (style.ifThenElse() && opposed == 1 && cut.size() == 3)
                ? cut
                : List.of();
    }
}
