package dev.satstream.generators.family;

import java.util.IntSummaryStatistics;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Puts the range of some numbers into words, for a family's details. */
public final class Ranges {
    private Ranges() {}

    /** Such as "3" or "20 to 1,500". */
    public static String of(IntStream values) {
        IntSummaryStatistics range = values.summaryStatistics();
        return IntStream.of(range.getMin(), range.getMax())
                .distinct()
                .mapToObj(end -> String.format(Locale.ROOT, "%,d", end))
                .collect(Collectors.joining(" to "));
    }
}
