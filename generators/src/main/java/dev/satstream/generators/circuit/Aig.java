package dev.satstream.generators.circuit;

import dev.satstream.core.Rng;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** An and-inverter graph that folds constants and has no node twice. Nodes count from 1, and a literal is a signed node. Not thread-safe. */
final class Aig {
    static final int TRUE = 1;

    // Both are 0 for the constant and for an input.
    private int[] lefts = new int[64];
    private int[] rights = new int[64];
    private int size = TRUE;
    private final Map<Long, Integer> known = new HashMap<>();

    int addInput() {
        return add(0, 0);
    }

    private int add(int left, int right) {
        if (++size == lefts.length) {
            lefts = Arrays.copyOf(lefts, 2 * size);
            rights = Arrays.copyOf(rights, 2 * size);
        }
        lefts[size] = left;
        rights[size] = right;
        return size;
    }

    int size() {
        return size;
    }

    /** Whether the literal's node is an AND, whatever its sign. */
    boolean isAnd(int literal) {
        return left(literal) != 0;
    }

    int left(int literal) {
        return lefts[Math.abs(literal)];
    }

    int right(int literal) {
        return rights[Math.abs(literal)];
    }

    int and(int a, int b) {
        if (a == -b || a == -TRUE || b == -TRUE) {
            return -TRUE;
        }
        if (a == b || a == TRUE || b == TRUE) {
            return a == TRUE ? b : a;
        }
        int later = Math.abs(a) > Math.abs(b) ? a : b;
        int earlier = a + b - later;
        // Mixed, since a Long's hash would fold its two halves together.
        return known.computeIfAbsent(Rng.mix((long) later << 32 | (earlier & 0xFFFFFFFFL)), key -> add(later, earlier));
    }

    int or(int a, int b) {
        return -and(-a, -b);
    }

    int ifThenElse(int condition, int then, int otherwise) {
        return or(and(condition, then), and(-condition, otherwise));
    }

    /** The gates of those roots that are ANDs. A miter does not care for an output's sign. */
    Circuit circuit(int[] roots) {
        Circuit circuit = new Circuit(size);
        for (int node = 1; node <= size; node++) {
            if (isAnd(node)) {
                circuit.addGate(GateType.AND2, left(node), right(node));
            } else {
                circuit.addInput();
            }
        }
        return circuit.cut(IntStream.of(roots)
                .map(Math::abs)
                .filter(this::isAnd)
                .distinct()
                .toArray());
    }

    /** The AND nodes that a literal depends on. */
    BitSet cone(int root) {
        BitSet cone = new BitSet();
        cone.set(Math.abs(root), isAnd(root));
        for (int node = cone.length() - 1; node > 0; node = cone.previousSetBit(node - 1)) {
            cone.set(Math.abs(left(node)), isAnd(left(node)));
            cone.set(Math.abs(right(node)), isAnd(right(node)));
        }
        return cone;
    }

    /** A literal's function of the nodes of a cut. */
    long table(int literal, List<Integer> cut) {
        int place = cut.indexOf(Math.abs(literal));
        long own = place >= 0 ? TruthTable.of(place + 1) : table(left(literal), cut) & table(right(literal), cut);
        return literal > 0 ? own : ~own;
    }

    /** The cut with this node of it replaced by its fanins. */
    List<Integer> opened(List<Integer> cut, int node) {
        Set<Integer> opened = new LinkedHashSet<>(cut);
        opened.remove(node);
        opened.add(Math.abs(left(node)));
        opened.add(Math.abs(right(node)));
        return new ArrayList<>(opened);
    }

    /** The literals whose AND a node is, looking through those ANDs that the test allows, up to a width. */
    List<Integer> conjuncts(int node, int width, IntPredicate mayOpen) {
        List<Integer> literals = new ArrayList<>(List.of(left(node), right(node)));
        for (int i = 0; i < literals.size() && literals.size() < width; ) {
            int literal = literals.get(i);
            if (literal > 0 && isAnd(literal) && mayOpen.test(literal)) {
                literals.set(i, left(literal));
                literals.add(right(literal));
            } else {
                i++;
            }
        }
        return literals;
    }
}
