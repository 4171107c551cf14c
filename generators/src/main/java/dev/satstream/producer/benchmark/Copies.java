package dev.satstream.producer.benchmark;

import dev.satstream.core.ClauseTable;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.FormulaSet;
import dev.satstream.producer.benchmark.Benchmark.Entry;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Recognises formulas that are the same but for the order of clauses and literals, repeats, and gaps in the numbering. */
final class Copies {
    private Copies() {}

    /** Equal for copies. */
    static long hash(Entry entry) {
        return FormulaSet.hash(entry.instance().formula());
    }

    /** A hash of each clause that ignores the order of its literals, after the function has been applied to them. */
    static long[] clauseHashes(Entry entry, IntUnaryOperator literal) {
        Formula formula = CompactFormula.normalized(entry.instance()).formula();
        long[] hashes = new long[formula.clauses()];
        for (int c = 0; c < hashes.length; c++) {
            int[] clause = formula.clause(c);
            Arrays.setAll(clause, p -> literal.applyAsInt(clause[p]));
            hashes[c] = ClauseTable.hash(clause, 0, clause.length);
        }
        return hashes;
    }

    /** Names each held-out formula that has a copy among the others, which the message calls by the given words. */
    static List<String> leaks(List<Entry> heldOut, List<Entry> others, String where) {
        if (heldOut.isEmpty() || others.isEmpty()) {
            return List.of();
        }
        Map<Long, String> files =
                others.parallelStream().collect(Collectors.toMap(Copies::hash, Entry::file, (first, later) -> first));
        return heldOut.parallelStream()
                .flatMap(entry -> Stream.ofNullable(files.get(hash(entry)))
                        .map(copy -> entry.file() + " is held out, but the same formula is in " + where + " as " + copy
                                + "; remove one, or its score means little"))
                .toList();
    }
}
