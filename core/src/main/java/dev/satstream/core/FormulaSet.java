package dev.satstream.core;

import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Some formulas, known by a hash of their clauses. A copy is recognised whatever its order of clauses and literals, its repeats and the
 * gaps in its numbering. It serves to keep formulas out, so a collision of 64 bits would only cost one innocent formula. Immutable.
 */
public final class FormulaSet {
    public static final FormulaSet EMPTY = new FormulaSet(LongStream.empty());

    private final long[] hashes;

    private FormulaSet(LongStream hashes) {
        this.hashes = hashes.distinct().sorted().toArray();
    }

    public static FormulaSet of(Stream<Formula> formulas) {
        return new FormulaSet(formulas.parallel().mapToLong(FormulaSet::hash));
    }

    /** Equal for copies. */
    public static long hash(Formula formula) {
        // Compacted first, since normalizing allocates for each variable, and again, since it can drop a variable.
        return ClauseTable.of(
                        CompactFormula.of(CompactFormula.of(formula).formula().normalized())
                                .formula())
                .hash();
    }

    public boolean contains(Formula formula) {
        return !isEmpty() && Arrays.binarySearch(hashes, hash(formula)) >= 0;
    }

    public boolean isEmpty() {
        return hashes.length == 0;
    }

    /** Mixes the set into a digest. An empty one leaves it as it is. */
    public long digest(long before) {
        return LongStream.of(hashes).reduce(before, Rng::combine);
    }

    /** The sorted hashes in Base64, big-endian. */
    public String encode() {
        ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * hashes.length);
        bytes.asLongBuffer().put(hashes);
        return Base64.getEncoder().encodeToString(bytes.array());
    }

    /** Undoes {@link #encode}. Text that is not Base64 gives an {@link IllegalArgumentException}. */
    public static FormulaSet decode(String text) {
        LongBuffer hashes = ByteBuffer.wrap(Base64.getDecoder().decode(text)).asLongBuffer();
        return new FormulaSet(IntStream.range(0, hashes.limit()).mapToLong(hashes::get));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof FormulaSet set && Arrays.equals(hashes, set.hashes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(hashes);
    }

    @Override
    public String toString() {
        return hashes.length + " formulas";
    }
}
