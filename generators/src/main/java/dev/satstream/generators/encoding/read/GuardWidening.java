package dev.satstream.generators.encoding.read;

import dev.satstream.generators.encoding.encoder.Guard;
import dev.satstream.generators.encoding.encoder.Pattern;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Generalizes from one clause to the widest loop around it that the formulas bear out. */
final class GuardWidening {
    // A gap that exceeds its least possible value by more than this is not taken for a constant of the encoder.
    private static final int NEAR = 2;

    private GuardWidening() {}

    /** The narrowest guards that hold these values in the slots of these domains: a plain one, and a diagonal one if that fits. */
    static List<Guard> seeds(Pattern pattern, IntPredicate guarded, int[] values, int[] sizes) {
        List<Guard.Span> spans = new ArrayList<>();
        List<Integer> distances = new ArrayList<>();
        for (int domain : new TreeSet<>(pattern.domains())) {
            if (guarded.test(domain)) {
                int[] slots = pattern.slots(other -> other == domain);
                List<Guard.Gap> gaps = new ArrayList<>();
                for (int rank = 0; rank <= slots.length; rank++) {
                    int gap = (rank == slots.length ? sizes[domain] - 1 : values[slots[rank]])
                            - (rank == 0 ? 0 : values[slots[rank - 1]]);
                    int near = floor(rank, slots.length + 1) + NEAR;
                    gaps.add(new Guard.Gap(Math.min(gap, near + 1), gap <= near));
                }
                spans.add(new Guard.Span(domain, gaps));
                if (slots.length == 2) {
                    distances.add(values[slots[1]] - values[slots[0]]);
                }
            }
        }
        return distances.size() >= 2 && distances.get(0).equals(distances.get(1))
                ? List.of(new Guard(spans, false), new Guard(spans, true))
                : List.of(new Guard(spans, false));
    }

    /** The ends come first, so that neighbours in a small domain are found as such. */
    static Guard widen(Guard seed, Predicate<Guard> holds) {
        Guard guard = seed;
        for (int floor = 0; floor <= 1; floor++) {
            for (int span = 0; span < seed.spans().size(); span++) {
                int gaps = seed.spans().get(span).gaps().size();
                for (int rank = 0; rank < gaps; rank++) {
                    guard = floor(rank, gaps) == floor ? widen(guard, span, rank, holds) : guard;
                }
            }
        }
        return guard;
    }

    private static Guard widen(Guard guard, int span, int rank, Predicate<Guard> holds) {
        Guard.Span own = guard.spans().get(span);
        return IntStream.rangeClosed(
                        floor(rank, own.gaps().size()), own.gaps().get(rank).least())
                .mapToObj(least -> new Guard.Span(own.domain(), with(own.gaps(), rank, new Guard.Gap(least, false))))
                .map(wider -> new Guard(with(guard.spans(), span, wider), guard.diagonal()))
                .filter(holds)
                .findFirst()
                .orElse(guard);
    }

    /** Two slots differ by at least 1, while a slot may lie on an end. */
    static int floor(int rank, int gaps) {
        return rank == 0 || rank == gaps - 1 ? 0 : 1;
    }

    private static <T> List<T> with(List<T> list, int place, T value) {
        List<T> copy = new ArrayList<>(list);
        copy.set(place, value);
        return copy;
    }
}
