package dev.satstream.generators.recombine;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.parents.PackedInts;
import dev.satstream.generators.parents.Variant;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What the formulas of one encoder and size are made of. The skeleton is the clauses that all of them have. The others come in
 * blocks, which a formula has whole or not at all, such as the clauses for one edge of a graph. Immutable.
 */
final class BlockPool implements Variant.Pool {
    private final Formula skeleton;
    private final Formula clauses;
    private final int[] firstClause;
    private final int[] weightUpTo;

    /**
     * @param clauses those of all blocks, one block after the other
     * @param weights how often each block is drawn, in proportion
     */
    BlockPool(Formula skeleton, Formula clauses, int[] sizes, int[] weights) {
        BadInputException.require(
                sizes.length == weights.length
                        && IntStream.concat(IntStream.of(sizes), IntStream.of(weights))
                                .allMatch(value -> value > 0)
                        && IntStream.of(sizes).asLongStream().sum() == clauses.clauses()
                        && IntStream.of(weights).asLongStream().sum() <= Integer.MAX_VALUE,
                "the sizes and weights of a pool's blocks do not fit its clauses");
        this.skeleton = skeleton;
        this.clauses = clauses;
        firstClause = runningTotals(sizes);
        weightUpTo = runningTotals(weights);
    }

    static BlockPool read(JsonNode json) {
        return new BlockPool(
                PackedInts.clauses(json, "skeleton"),
                PackedInts.clauses(json, "clauses"),
                PackedInts.unpack(json, "sizes"),
                PackedInts.unpack(json, "weights"));
    }

    @Override
    public ObjectNode json() {
        IntStream weights = IntStream.range(0, blocks()).map(block -> weightUpTo[block + 1] - weightUpTo[block]);
        return JsonNodeFactory.instance
                .objectNode()
                .put("variables", skeleton.variables())
                .put("skeleton", PackedInts.pack(skeleton))
                .put("clauses", PackedInts.pack(clauses))
                .put("sizes", PackedInts.pack(IntStream.range(0, blocks()).map(this::size)))
                .put("weights", PackedInts.pack(weights));
    }

    private static int[] runningTotals(int[] values) {
        int[] totals = new int[values.length + 1];
        for (int i = 0; i < values.length; i++) {
            totals[i + 1] = totals[i] + values[i];
        }
        return totals;
    }

    Formula skeleton() {
        return skeleton;
    }

    int blocks() {
        return firstClause.length - 1;
    }

    /** The number of clauses in a block. */
    int size(int block) {
        return firstClause[block + 1] - firstClause[block];
    }

    int draw(Rng rng) {
        int found = Arrays.binarySearch(weightUpTo, rng.nextInt(weightUpTo[blocks()]));
        return found < 0 ? -found - 2 : found;
    }

    boolean isSatisfied(int block, Assignment assignment) {
        for (int c = firstClause[block]; c < firstClause[block + 1]; c++) {
            if (clauses.trueLiterals(c, assignment) == 0) {
                return false;
            }
        }
        return true;
    }

    /** The skeleton, and then the blocks in the given order. */
    Formula formula(int[] blocks) {
        int count = skeleton.clauses();
        int size = skeleton.literals();
        for (int block : blocks) {
            count += size(block);
            size += clauses.start(firstClause[block + 1]) - clauses.start(firstClause[block]);
        }
        int[] literals = new int[size];
        int[] starts = new int[count + 1];
        int filled = append(skeleton, 0, skeleton.clauses(), literals, starts, 0);
        for (int block : blocks) {
            filled = append(clauses, firstClause[block], firstClause[block + 1], literals, starts, filled);
        }
        return Formula.wrap(skeleton.variables(), literals, starts);
    }

    /** Copies a range of clauses after the ones that are filled in, and returns how many those are now. */
    private static int append(Formula source, int from, int to, int[] literals, int[] starts, int filled) {
        int shift = starts[filled] - source.start(from);
        for (int p = source.start(from); p < source.start(to); p++) {
            literals[p + shift] = source.literal(p);
        }
        for (int c = from; c < to; c++) {
            starts[filled + 1 + c - from] = source.end(c) + shift;
        }
        return filled + to - from;
    }
}
