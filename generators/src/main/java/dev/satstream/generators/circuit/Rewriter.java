package dev.satstream.generators.circuit;

import dev.satstream.core.Rng;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Rewrites a small piece of logic at random, one local step after another, and keeps its function. Not thread-safe. */
final class Rewriter {
    private static final int MAX_CONJUNCTS = 8;
    private static final int EXTRA_STEPS = 2;

    private final Aig aig;
    private final Rng rng;

    Rewriter(Aig aig, Rng rng) {
        this.aig = aig;
        this.rng = rng;
    }

    /** A gate over these literals. */
    int gate(GateType type, List<Integer> fanins) {
        return switch (type.kind) {
            case AND -> and(fanins);
            case OR -> or(fanins);
            case TABLE -> synthesize(type.table, fanins);
        };
    }

    /** A step may add a few nodes, which lets a later one find another structure. The result has one more at most. */
    int rewrite(int given) {
        int size = aig.cone(given).cardinality();
        int root = given;
        int kept = given;
        for (int step = 0; step < size + EXTRA_STEPS && aig.isAnd(root); step++) {
            int[] nodes = aig.cone(root).stream().toArray();
            int node = nodes[rng.nextInt(nodes.length)];
            int next = replaced(root, new HashMap<>(Map.of(node, rewriteNode(node))));
            int growth = aig.cone(next).cardinality() - size;
            root = growth <= 2 + size / 4 ? next : root;
            kept = growth <= 1 && next != given ? next : kept;
        }
        return kept;
    }

    private int rewriteNode(int node) {
        return switch (rng.nextInt(4)) {
            case 0 -> and(aig.conjuncts(node, MAX_CONJUNCTS, literal -> true));
            case 1 -> distribute(node);
            case 2 -> {
                List<Integer> cut = cut(node);
                yield expand(aig.table(node, cut), 1, cut);
            }
            default -> {
                List<Integer> cut = cut(node);
                yield synthesize(aig.table(node, cut), cut);
            }
        };
    }

    private int replaced(int literal, Map<Integer, Integer> images) {
        int node = Math.abs(literal);
        Integer image = images.get(node);
        if (image == null) {
            image = aig.isAnd(node)
                    ? aig.and(replaced(aig.left(node), images), replaced(aig.right(node), images))
                    : node;
            images.put(node, image);
        }
        return literal > 0 ? image : -image;
    }

    /** a (b + c) = a b + a c. */
    private int distribute(int node) {
        int sum = rng.nextBoolean() ? aig.left(node) : aig.right(node);
        int factor = aig.left(node) + aig.right(node) - sum;
        return sum < 0 && aig.isAnd(sum)
                ? aig.or(aig.and(factor, -aig.left(sum)), aig.and(factor, -aig.right(sum)))
                : node;
    }

    /** A random cut below a node that a truth table can hold, in random order. */
    private List<Integer> cut(int node) {
        List<Integer> cut = List.of(node);
        for (int tries = 0; tries < 2 * TruthTable.MAX_VARIABLES; tries++) {
            int leaf = cut.get(rng.nextInt(cut.size()));
            List<Integer> opened = aig.isAnd(leaf) ? aig.opened(cut, leaf) : cut;
            cut = opened.size() <= TruthTable.MAX_VARIABLES ? opened : cut;
        }
        rng.shuffle(cut);
        return cut;
    }

    /** Shannon's expansion, as a sum of products or a product of sums. */
    private int expand(long table, int variable, List<Integer> leaves) {
        long high = TruthTable.cofactor(table, variable);
        long low = TruthTable.cofactor(table, -variable);
        int then = synthesize(high, leaves);
        int otherwise = high == low ? then : high == ~low ? -then : synthesize(low, leaves);
        int sign = rng.nextBoolean() ? 1 : -1;
        return then == otherwise
                ? then
                : sign * aig.ifThenElse(leaves.get(variable - 1), sign * then, sign * otherwise);
    }

    /** Logic for a function, whatever it was made of before. This is what synthesis tools call refactoring. */
    private int synthesize(long table, List<Integer> leaves) {
        // A sum of products doubles with each variable of an XOR.
        for (int variable = 1; variable <= leaves.size(); variable++) {
            if (TruthTable.isLinearIn(table, variable)) {
                return expand(table, variable, leaves);
            }
        }
        int sign = rng.nextBoolean() ? 1 : -1;
        return sign
                * factor(TruthTable.cubes(sign > 0 ? table : ~table).stream()
                        .map(cube -> cube.stream()
                                .map(literal -> Integer.signum(literal) * leaves.get(Math.abs(literal) - 1))
                                .toList())
                        .toList());
    }

    /** Takes the commonest literal out of a sum of products, again and again. */
    private int factor(List<List<Integer>> cubes) {
        List<Integer> literals =
                new ArrayList<>(cubes.stream().flatMap(List::stream).toList());
        rng.shuffle(literals);
        int common = literals.stream()
                .max(Comparator.comparingInt(one -> Collections.frequency(literals, one)))
                .orElse(0);
        if (Collections.frequency(literals, common) < 2) {
            return or(cubes.stream().map(this::and).toList());
        }
        List<List<Integer>> quotient = cubes.stream()
                .filter(cube -> cube.contains(common))
                .map(cube -> cube.stream().filter(literal -> literal != common).toList())
                .toList();
        return aig.or(
                aig.and(common, factor(quotient)),
                factor(cubes.stream().filter(cube -> !cube.contains(common)).toList()));
    }

    /** As a random tree. */
    private int and(List<Integer> literals) {
        List<Integer> left = new ArrayList<>(literals);
        while (left.size() > 1) {
            left.add(aig.and(left.remove(rng.nextInt(left.size())), left.remove(rng.nextInt(left.size()))));
        }
        return left.isEmpty() ? Aig.TRUE : left.get(0);
    }

    private int or(List<Integer> literals) {
        return -and(literals.stream().map(literal -> -literal).toList());
    }
}
