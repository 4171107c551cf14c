package dev.satstream.generators.encoding.encoder;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The indices that a loop of the encoder runs over. It bounds the gaps between a domain's slots, and those to the domain's two
 * ends. That can say "all", "all pairs", "neighbours", "the first" and "the first and the last".
 *
 * @param diagonal whether the first two domains with two slots have them equally far apart, as on a chessboard's diagonal
 */
public record Guard(List<Span> spans, boolean diagonal) {
    public static final Guard NONE = new Guard(List.of(), false);

    /** A difference between indices, which is exactly or at least {@code least}. */
    public record Gap(int least, boolean exact) {}

    /** The gaps of one domain: from index 0 to the first slot, from each slot to the next, and from the last slot to the last index. */
    public record Span(int domain, List<Gap> gaps) {
        /** The ways to share out what the least gaps leave of the domain among those that are not exact. */
        public double count(int size) {
            int slack = size - 1 - gaps.stream().mapToInt(Gap::least).sum();
            int free = (int) gaps.stream().filter(gap -> !gap.exact).count();
            return slack < 0 || (free == 0 && slack > 0)
                    ? 0
                    : Relation.binomial(slack + free - 1.0, Math.max(0, free - 1));
        }
    }

    /** How many values there are; only roughly for a diagonal. */
    public double count(int[] sizes) {
        return spans.stream()
                        .mapToDouble(span -> span.count(sizes[span.domain]))
                        .reduce(1, (a, b) -> a * b)
                / (diagonal ? sizes[spans.get(0).domain] : 1);
    }

    public boolean covers(int domain) {
        return spans.stream().anyMatch(span -> span.domain == domain);
    }

    /** Whether the test holds for all values of the guarded slots. It is given one array, whose other slots are 0. */
    public boolean allMatch(Pattern pattern, int[] sizes, Predicate<int[]> test) {
        int[] firsts = spans.stream()
                .mapToInt(span -> pattern.domains().indexOf(span.domain))
                .toArray();
        int[] pairs = IntStream.range(0, firsts.length)
                .filter(span -> spans.get(span).gaps.size() == 3)
                .map(span -> firsts[span])
                .toArray();
        Predicate<int[]> onDiagonal = values ->
                values[pairs[0] + 1] - values[pairs[0]] != values[pairs[1] + 1] - values[pairs[1]] || test.test(values);
        return allMatch(0, 0, firsts, sizes, new int[pattern.domains().size()], diagonal ? onDiagonal : test);
    }

    private boolean allMatch(int span, int rank, int[] firsts, int[] sizes, int[] values, Predicate<int[]> test) {
        if (span == spans.size()) {
            return test.test(values);
        }
        List<Gap> gaps = spans.get(span).gaps;
        if (rank == gaps.size() - 1) {
            return allMatch(span + 1, 0, firsts, sizes, values, test);
        }
        int slot = firsts[span] + rank;
        int lowest = (rank == 0 ? 0 : values[slot - 1]) + gaps.get(rank).least;
        int highest = sizes[spans.get(span).domain] - 1;
        boolean restIsExact = true;
        for (int later = rank + 1; later < gaps.size(); later++) {
            highest -= gaps.get(later).least;
            restIsExact &= gaps.get(later).exact;
        }
        int to = gaps.get(rank).exact ? Math.min(lowest, highest) : highest;
        for (int value = restIsExact ? Math.max(lowest, highest) : lowest; value <= to; value++) {
            values[slot] = value;
            if (!allMatch(span, rank + 1, firsts, sizes, values, test)) {
                return false;
            }
        }
        return true;
    }

    public List<int[]> values(Pattern pattern, int[] sizes) {
        List<int[]> all = new ArrayList<>();
        allMatch(pattern, sizes, values -> all.add(values.clone()));
        return all;
    }
}
