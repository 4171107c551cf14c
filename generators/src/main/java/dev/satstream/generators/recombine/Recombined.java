package dev.satstream.generators.recombine;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.satstream.core.Assignment;
import dev.satstream.core.BadInputException;
import dev.satstream.core.Formula;
import dev.satstream.core.Rng;
import dev.satstream.generators.parents.Mutation;
import dev.satstream.generators.parents.PackedInts;
import dev.satstream.generators.parents.Variant;
import dev.satstream.producer.profile.JsonFields;
import java.util.BitSet;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/** A skeleton and some blocks of its pool. It varies by trading blocks for others, up to the same number of clauses. */
final class Recombined implements Variant {
    private static final int TRIES_PER_BLOCK = 16;

    private final BlockPool pool;
    private final int[] blocks;

    /** Takes over the blocks, which are in rising order. */
    Recombined(BlockPool pool, int[] blocks) {
        BadInputException.require(
                IntStream.range(0, blocks.length)
                        .allMatch(i -> blocks[i] < pool.blocks() && blocks[i] > (i == 0 ? -1 : blocks[i - 1])),
                "a parent's blocks must be those of its pool, in rising order");
        this.pool = pool;
        this.blocks = blocks;
    }

    static Recombined read(JsonNode json, List<BlockPool> pools) {
        int pool = JsonFields.integer(json.path("pool"), "pool");
        BadInputException.require(pool >= 0 && pool < pools.size(), "there is no pool " + pool);
        return new Recombined(pools.get(pool), PackedInts.unpack(json, "blocks"));
    }

    @Override
    public ObjectNode json(ToIntFunction<Pool> pools) {
        return JsonNodeFactory.instance
                .objectNode()
                .put("pool", pools.applyAsInt(pool))
                .put("blocks", PackedInts.pack(IntStream.of(blocks)));
    }

    @Override
    public Formula formula() {
        return pool.formula(blocks);
    }

    @Override
    public Variant mutated(Mutation mutation, Rng rng) {
        BitSet chosen = new BitSet(pool.blocks());
        int[] dropped = new int[blocks.length];
        int count = 0;
        int room = 0;
        int first = pool.skeleton().clauses();
        for (int block : blocks) {
            int kept = mutation.kept().nextSetBit(first);
            first += pool.size(block);
            if ((kept >= 0 && kept < first) || rng.nextDouble() >= mutation.rate()) {
                chosen.set(block);
            } else {
                dropped[count++] = block;
                room += pool.size(block);
            }
        }
        Assignment witness = mutation.witness();
        int draws = TRIES_PER_BLOCK * count;
        // If the draws run out, the dropped blocks fill what room is left.
        for (int tries = 0; tries < draws + count && room > 0; tries++) {
            int block = tries < draws ? pool.draw(rng) : dropped[tries - draws];
            if (!chosen.get(block)
                    && pool.size(block) <= room
                    && (witness == null || pool.isSatisfied(block, witness))) {
                chosen.set(block);
                room -= pool.size(block);
            }
        }
        return new Recombined(pool, chosen.stream().toArray());
    }
}
