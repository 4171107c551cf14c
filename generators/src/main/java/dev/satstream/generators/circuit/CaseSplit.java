package dev.satstream.generators.circuit;

import dev.satstream.generators.structure.ClauseList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the lemmas which show that one signal of a small circuit implies another. It splits into cases until unit propagation
 * closes each, and keeps only the lemmas that the last one needs. Signals and lemmas are bits of a {@code long}. Not thread-safe.
 */
final class CaseSplit {
    static final int MAX_SIGNALS = Long.SIZE - 1;

    /** The assumed signals and the lemmas that something follows from. */
    private record Reason(long assumed, long lemmas) {
        static final Reason NONE = new Reason(0, 0);

        Reason and(Reason other) {
            return new Reason(assumed | other.assumed, lemmas | other.lemmas);
        }
    }

    /** The signals that stand in it with each sign. */
    private record Clause(long positive, long negative) {}

    private final List<Clause> clauses = new ArrayList<>();
    private final List<int[]> lemmas = new ArrayList<>();
    private final List<Reason> lemmaReasons = new ArrayList<>();
    private final Reason[] reasons = new Reason[Long.SIZE];
    private long trues;
    private long falses;

    private CaseSplit(Circuit circuit) {
        ClauseList written = new ClauseList();
        int[] numbers = IntStream.rangeClosed(0, circuit.size()).toArray();
        IntStream.rangeClosed(1, circuit.size())
                .filter(circuit::isGate)
                .forEach(gate -> circuit.write(gate, numbers, written));
        for (int c = 0; c < written.clauses(); c++) {
            long[] signs = new long[2];
            IntStream.of(written.clause(c)).forEach(literal -> signs[literal >>> 31] |= 1L << Math.abs(literal));
            clauses.add(new Clause(signs[0], signs[1]));
        }
    }

    /** The last lemma is the implication, or a part of it. Empty if that takes more lemmas than a {@code long} has bits. */
    static Optional<List<int[]>> implies(Circuit circuit, int premise, int conclusion) {
        CaseSplit split = new CaseSplit(circuit);
        split.assume(premise);
        split.assume(-conclusion);
        Reason reason = split.refute();
        if (reason == null) {
            return Optional.empty();
        }
        long needed = reason.lemmas;
        for (int i = split.lemmas.size() - 1; i >= 0; i--) {
            needed |= (needed >> i & 1) == 1 ? split.lemmaReasons.get(i).lemmas : 0;
        }
        return Optional.of(
                Stream.concat(bits(needed).mapToObj(split.lemmas::get), Stream.of(new int[] {-premise, conclusion}))
                        .toList());
    }

    private static IntStream bits(long word) {
        return BitSet.valueOf(new long[] {word}).stream();
    }

    private void assume(int literal) {
        assign(literal, new Reason(1L << Math.abs(literal), 0));
    }

    private void assign(int literal, Reason reason) {
        trues |= literal > 0 ? 1L << literal : 0;
        falses |= literal < 0 ? 1L << -literal : 0;
        reasons[Math.abs(literal)] = reason;
    }

    /** Why the assigned signals cannot all hold; null if the lemmas run out. */
    private @Nullable Reason refute() {
        Reason conflict = propagate();
        while (conflict == null) {
            int signal = busiest();
            long truesBefore = trues;
            long falsesBefore = falses;
            assume(signal);
            Reason reason = refute();
            trues = truesBefore;
            falses = falsesBefore;
            if (reason == null || (reason.assumed >> signal & 1) == 0) {
                return reason;
            }
            if (lemmas.size() == Long.SIZE) {
                return null;
            }
            assign(-signal, new Reason(reason.assumed & ~(1L << signal), 1L << lemmas.size()));
            lemmas.add(bits(reason.assumed)
                    .map(one -> one == signal || (trues >> one & 1) == 1 ? -one : one)
                    .toArray());
            lemmaReasons.add(reason);
            conflict = propagate();
        }
        return conflict;
    }

    /** The signals of a clause that have no value yet; all bits if it is true. */
    private long open(Clause clause) {
        return ((clause.positive & trues) | (clause.negative & falses)) != 0
                ? -1
                : (clause.positive | clause.negative) & ~(trues | falses);
    }

    private @Nullable Reason propagate() {
        for (long before = -1; before != (trues | falses); ) {
            before = trues | falses;
            for (Clause clause : clauses) {
                long open = open(clause);
                if (Long.bitCount(open) <= 1) {
                    Reason reason = Reason.NONE;
                    for (long rest = (clause.positive | clause.negative) & ~open; rest != 0; rest &= rest - 1) {
                        reason = reason.and(reasons[Long.numberOfTrailingZeros(rest)]);
                    }
                    if (open == 0) {
                        return reason;
                    }
                    assign(Long.numberOfTrailingZeros(open) * ((open & clause.positive) != 0 ? 1 : -1), reason);
                }
            }
        }
        return null;
    }

    /** The signal that most clauses wait for. Those that have lost a literal already count far more. */
    private int busiest() {
        int[] scores = new int[Long.SIZE];
        int best = 0;
        for (Clause clause : clauses) {
            long open = open(clause);
            for (long rest = open == -1 ? 0 : open; rest != 0; rest &= rest - 1) {
                int signal = Long.numberOfTrailingZeros(rest);
                scores[signal] += open == (clause.positive | clause.negative) ? 1 : 16;
                best = scores[signal] > scores[best] ? signal : best;
            }
        }
        if (best == 0) {
            throw new IllegalStateException("a rewrite has changed its function");
        }
        return best;
    }
}
