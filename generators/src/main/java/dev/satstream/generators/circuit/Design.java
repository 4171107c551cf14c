package dev.satstream.generators.circuit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.BadInputException;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.parents.PackedInts;
import dev.satstream.generators.structure.ClauseList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A sequential circuit with a safety property. Its nodes are those of an {@link Aig}: node 1 is true, and a literal is a signed node. Immutable.
 *
 * @param ands for each node from 0, its two fanins, or two zeros for an input or a latch
 * @param latches for each, its node, its next state, and its initial value: 1, -1, or 0 for any
 * @param bad literals of which none should ever be true
 * @param constraints literals that are assumed in every step, up to and including the bad one
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Design(int[] ands, int[] latches, int[] bad, int[] constraints) {
    private static final int LATCH_FIELDS = 3;
    private static final int NEARBY = 12;

    Design {
        int nodes = ands.length / 2;
        BadInputException.require(
                nodes > Aig.TRUE
                        && latches.length % LATCH_FIELDS == 0
                        && IntStream.range(0, ands.length)
                                .allMatch(at -> ands[at] == 0 ? ands[at ^ 1] == 0 : Math.abs((long) ands[at]) < at / 2)
                        && IntStream.range(0, latches.length)
                                .allMatch(at -> at % LATCH_FIELDS == 2 || isLiteral(latches[at], nodes))
                        && IntStream.concat(IntStream.of(bad), IntStream.of(constraints))
                                .allMatch(literal -> isLiteral(literal, nodes)),
                "a design is damaged");
    }

    private static boolean isLiteral(int literal, int nodes) {
        return literal != 0 && Math.abs((long) literal) < nodes;
    }

    static Design read(JsonNode json) {
        return new Design(
                PackedInts.unpack(json, "ands"),
                PackedInts.unpack(json, "latches"),
                PackedInts.unpack(json, "bad"),
                PackedInts.unpack(json, "constraints"));
    }

    ObjectNode json() {
        return JsonNodeFactory.instance
                .objectNode()
                .put("ands", PackedInts.pack(IntStream.of(ands)))
                .put("latches", PackedInts.pack(IntStream.of(latches)))
                .put("bad", PackedInts.pack(IntStream.of(bad)))
                .put("constraints", PackedInts.pack(IntStream.of(constraints)));
    }

    int latchCount() {
        return latches.length / LATCH_FIELDS;
    }

    int gates() {
        return (int) IntStream.of(ands).filter(fanin -> fanin != 0).count() / 2;
    }

    /** The same with so many small bugs. Each inverts a fanin, or moves it to an earlier node nearby. */
    Design mutated(int mutations, Rng rng) {
        int[] changed = ands.clone();
        int[] fanins =
                IntStream.range(0, ands.length).filter(at -> ands[at] != 0).toArray();
        for (int i = 0; i < mutations && fanins.length > 0; i++) {
            int at = fanins[rng.nextInt(fanins.length)];
            int nearby = Math.abs(changed[at]) + rng.nextInt(2 * NEARBY + 1) - NEARBY;
            boolean moves = rng.nextBoolean() && nearby > Aig.TRUE && nearby < at / 2;
            changed[at] = moves ? Integer.signum(changed[at]) * nearby : -changed[at];
        }
        return new Design(changed, latches, bad, constraints);
    }

    /** The formula that is SAT if a bad state can be reached within so many frames (Biere and others, 1999); empty if folding constants decides that. */
    Optional<Formula> unroll(int frames) {
        Aig aig = new Aig();
        int[] state = IntStream.generate(aig::addInput).limit(latchCount()).toArray();
        int[] first = state.clone();
        int assumed = Aig.TRUE;
        int reached = -Aig.TRUE;
        for (int frame = 0; frame < frames; frame++) {
            int[] images = addFrame(aig, state);
            for (int constraint : constraints) {
                assumed = aig.and(assumed, Circuit.map(images, constraint));
            }
            for (int literal : bad) {
                reached = aig.or(reached, aig.and(assumed, Circuit.map(images, literal)));
            }
            Arrays.setAll(state, latch -> Circuit.map(images, latches[LATCH_FIELDS * latch + 1]));
        }
        return aig.isAnd(reached) ? Optional.of(formula(aig, first, reached)) : Optional.empty();
    }

    /** Returns each node's literal in this frame. */
    private int[] addFrame(Aig aig, int[] state) {
        int[] images = new int[ands.length / 2];
        images[Aig.TRUE] = Aig.TRUE;
        for (int latch = 0; latch < state.length; latch++) {
            images[Math.abs(latches[LATCH_FIELDS * latch])] = state[latch];
        }
        for (int node = Aig.TRUE + 1; node < images.length; node++) {
            if (ands[2 * node] != 0) {
                images[node] = aig.and(Circuit.map(images, ands[2 * node]), Circuit.map(images, ands[2 * node + 1]));
            } else if (images[node] == 0) {
                images[node] = aig.addInput();
            }
        }
        return images;
    }

    /** The initial state is given by unit clauses. Folding it in would leave nothing of a design whose first steps need no input. */
    private Formula formula(Aig aig, int[] first, int reached) {
        ClauseList out = new ClauseList();
        BitSet read = new BitSet();
        aig.cone(reached).stream().forEach(node -> {
            out.addClause(-node, aig.left(node));
            out.addClause(-node, aig.right(node));
            out.addClause(node, -aig.left(node), -aig.right(node));
            read.set(Math.abs(aig.left(node)));
            read.set(Math.abs(aig.right(node)));
        });
        for (int latch = 0; latch < first.length; latch++) {
            int value = Integer.signum(latches[LATCH_FIELDS * latch + 2]);
            if (value != 0 && read.get(first[latch])) {
                out.addClause(value * first[latch]);
            }
        }
        out.addClause(reached);
        return CompactFormula.of(out.formula(aig.size())).formula();
    }
}
