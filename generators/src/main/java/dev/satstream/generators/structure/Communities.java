package dev.satstream.generators.structure;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The communities of a graph, by the Louvain method (Blondel and others, 2008). The same graph always gives the same ones. */
public final class Communities {
    private static final int MAX_SWEEPS = 16;
    private static final double LEAST_GAIN = 1e-9;
    private static final double CLEAR_MODULARITY = 0.5;

    private final VariableGraph graph;
    private final int[] ofNode;

    public Communities(VariableGraph graph) {
        this.graph = graph;
        ofNode = IntStream.range(0, graph.nodes()).toArray();
        for (VariableGraph level = graph; ; ) {
            int[] found = moveNodes(level);
            int count = IntStream.of(found).max().orElse(-1) + 1;
            if (count == level.nodes()) {
                break;
            }
            Arrays.setAll(ofNode, node -> found[ofNode[node]]);
            level = merged(level, found, count);
        }
    }

    /** Communities are numbered from 0 without gaps. */
    public int of(int node) {
        return ofNode[node];
    }

    /** Whether they are well above those that any sparse graph has by chance. */
    public boolean areClear() {
        return modularity() > CLEAR_MODULARITY;
    }

    /** The share of the weight that lies within communities, less what chance would put there. */
    public double modularity() {
        double[] strengths = new double[ofNode.length];
        double inside = 0;
        for (int node = 0; node < ofNode.length; node++) {
            for (int e = graph.starts[node]; e < graph.starts[node + 1]; e++) {
                strengths[ofNode[node]] += graph.weights[e];
                inside += ofNode[node] == ofNode[graph.neighbours[e]] ? graph.weights[e] : 0;
            }
        }
        double total = Arrays.stream(strengths).sum();
        return total == 0
                ? 0
                : inside / total
                        - Arrays.stream(strengths)
                                        .map(strength -> strength * strength)
                                        .sum()
                                / (total * total);
    }

    /** Moves each node to the neighbouring community that gains the most, until none moves. */
    private static int[] moveNodes(VariableGraph graph) {
        int[] community = IntStream.range(0, graph.nodes()).toArray();
        double[] own = IntStream.of(community).mapToDouble(graph::strength).toArray();
        double[] strengths = own.clone();
        double total = Arrays.stream(own).sum();
        double[] links = new double[own.length];
        boolean moved = total > 0;
        for (int sweep = 0; sweep < MAX_SWEEPS && moved; sweep++) {
            moved = false;
            for (int node = 0; node < own.length; node++) {
                int before = community[node];
                strengths[before] -= own[node];
                community[node] = best(graph, node, community, links, other -> strengths[other] / total, own[node]);
                strengths[community[node]] += own[node];
                moved |= community[node] != before;
            }
        }
        return Colors.numbered(IntStream.of(community).asLongStream().toArray());
    }

    /** The links are scratch space, which is all zeros between calls. */
    private static int best(
            VariableGraph graph,
            int node,
            int[] community,
            double[] links,
            IntToDoubleFunction share,
            double strength) {
        for (int e = graph.starts[node]; e < graph.starts[node + 1]; e++) {
            links[community[graph.neighbours[e]]] += graph.neighbours[e] == node ? 0 : graph.weights[e];
        }
        int best = community[node];
        double bestGain = links[best] - strength * share.applyAsDouble(best);
        for (int e = graph.starts[node]; e < graph.starts[node + 1]; e++) {
            int other = community[graph.neighbours[e]];
            double gain = links[other] - strength * share.applyAsDouble(other);
            if (gain > bestGain + LEAST_GAIN) {
                best = other;
                bestGain = gain;
            }
            links[other] = 0;
        }
        return best;
    }

    /** The graph with one node for each community. */
    private static VariableGraph merged(VariableGraph graph, int[] community, int count) {
        return new VariableGraph(count, edges -> {
            for (int node = 0; node < community.length; node++) {
                for (int e = graph.starts[node]; e < graph.starts[node + 1]; e++) {
                    edges.add(community[node], community[graph.neighbours[e]], graph.weights[e]);
                }
            }
        });
    }
}
