package dev.satstream.producer;

import dev.satstream.core.BadInputException;
import dev.satstream.kafka.Topics;

/** One of {@code count} producers of a stream, numbered from 0. Shards take blocks of indices in turn. */
public record Shard(int number, int count) {
    public static final Shard WHOLE = new Shard(0, 1);

    public Shard {
        BadInputException.require(
                number >= 0 && number < count, "a shard is I/N with I from 0 to N-1, such as 0/2 and 1/2");
    }

    public static Shard parse(String text) {
        BadInputException.require(text.matches("\\d{1,6}/\\d{1,6}"), "a shard is written I/N, such as 0/2");
        return new Shard(
                Integer.parseInt(text.substring(0, text.indexOf('/'))),
                Integer.parseInt(text.substring(text.indexOf('/') + 1)));
    }

    /** The first index of this shard that is not below the given one. */
    long firstFrom(long index) {
        long block = index / Topics.BLOCK;
        int behind = Math.floorMod(number - block, count);
        return behind == 0 ? index : (block + behind) * Topics.BLOCK;
    }

    /** How many of this shard's indices are below the given one. */
    long countBelow(long index) {
        long round = (long) count * Topics.BLOCK;
        return index / round * Topics.BLOCK
                + Math.max(0, Math.min(Topics.BLOCK, index % round - (long) number * Topics.BLOCK));
    }

    /** Each shard goes round all partitions, and each starts at another one. */
    int partitionOf(long index, int partitions) {
        return (int) ((index / Topics.BLOCK / count + number) % partitions);
    }
}
