package dev.satstream.generators.encoding.read;

import dev.satstream.generators.encoding.encoder.Clauses;
import dev.satstream.generators.encoding.encoder.Grid;
import dev.satstream.generators.encoding.encoder.Layout;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the layouts under which one formula is shortest to describe. It is a beam search that starts with all variables in one
 * row. Each step gives a stretch of them a shape, and then lets axes of like length share a domain wherever that saves bits.
 */
final class LayoutFinder {
    private static final int MAX_ARRAYS = 4;
    private static final int MAX_CUTS = 14;
    private static final int SHAPES_KEPT = 10;
    private static final int BEAM = 2;
    private static final int RESULTS = 3;
    private static final int MAX_SHORTER = 2;
    // Counted in clauses read and not in time, so that the result is the same on every machine.
    private static final long STEP_BUDGET = 12_000_000;
    // Any cut saves a little by chance.
    private static final double MOST_BITS_LEFT = 0.9;

    /** The lengths of the arrays' axes, and the domain of each axis in turn. */
    private record Candidate(List<List<Integer>> shapes, List<Integer> domains) {
        static Candidate apart(List<List<Integer>> shapes) {
            return new Candidate(
                    shapes,
                    IntStream.range(0, shapes.stream().mapToInt(List::size).sum())
                            .boxed()
                            .toList());
        }

        List<Integer> lengths() {
            return shapes.stream().flatMap(List::stream).toList();
        }

        Grid grid() {
            List<Integer> order = domains.stream().distinct().toList();
            List<Integer> lengths = lengths();
            int[] sizes = new int[order.size()];
            int[] domainOf = domains.stream().mapToInt(order::indexOf).toArray();
            for (int axis = 0; axis < domainOf.length; axis++) {
                sizes[domainOf[axis]] = Math.max(sizes[domainOf[axis]], lengths.get(axis));
            }
            List<List<Layout.Axis>> arrays = new ArrayList<>();
            int first = 0;
            for (List<Integer> shape : shapes) {
                arrays.add(IntStream.range(first, first + shape.size())
                        .mapToObj(axis -> new Layout.Axis(domainOf[axis], sizes[domainOf[axis]] - lengths.get(axis)))
                        .toList());
                first += shape.size();
            }
            return new Grid(new Layout(arrays), sizes);
        }
    }

    private record Scored(Candidate candidate, double bits) {}

    private final Clauses clauses;
    private final NavigableSet<Integer> cuts;

    private LayoutFinder(Clauses clauses) {
        this.clauses = clauses;
        cuts = cuts(clauses);
    }

    /** The best come first. There are none if no layout is clearly better than one row. */
    static List<Grid> of(Clauses clauses) {
        return new LayoutFinder(clauses).find();
    }

    private List<Grid> find() {
        Scored row = score(Candidate.apart(List.of(List.of(clauses.variables))));
        List<Scored> found = new ArrayList<>();
        List<Scored> beam = List.of(row);
        for (int step = 1; step < MAX_ARRAYS && !beam.isEmpty(); step++) {
            double before = beam.get(0).bits;
            Stream<Candidate> next = beam.stream()
                    .flatMap(one -> refinements(one.candidate.shapes))
                    .distinct()
                    .sorted(Comparator.comparingInt(List::size))
                    .limit(STEP_BUDGET / clauses.size())
                    .map(Candidate::apart);
            List<Scored> tied =
                    best(scores(next), SHAPES_KEPT).stream().map(this::tie).toList();
            found.addAll(tied);
            beam = best(tied.stream().filter(one -> one.bits < MOST_BITS_LEFT * before), BEAM);
        }
        return best(found.stream().distinct().filter(one -> one.bits < MOST_BITS_LEFT * row.bits), RESULTS).stream()
                .map(one -> one.candidate.grid())
                .toList();
    }

    private Scored score(Candidate candidate) {
        return new Scored(candidate, DescriptionLength.of(clauses, candidate.grid()));
    }

    private Stream<Scored> scores(Stream<Candidate> candidates) {
        return candidates.toList().parallelStream().map(this::score).toList().stream();
    }

    private static List<Scored> best(Stream<Scored> all, int count) {
        return all.sorted(Comparator.comparingDouble(Scored::bits)).limit(count).toList();
    }

    /** Each way to give an array another shape, or a stretch of a row a shape. What is left on either side stays a row. */
    private Stream<List<List<Integer>>> refinements(List<List<Integer>> shapes) {
        List<List<List<Integer>>> all = new ArrayList<>();
        int start = 0;
        for (int array = 0; array < shapes.size(); array++) {
            int end = start + shapes.get(array).stream().reduce(1, (a, b) -> a * b);
            Collection<Integer> inside =
                    shapes.get(array).size() == 1 ? cuts.subSet(start, true, end, true) : List.of(start, end);
            for (int from : inside) {
                for (int to : inside) {
                    for (List<Integer> shape : shapesOf(to - from, Layout.MAX_AXES)) {
                        List<List<Integer>> refined = new ArrayList<>(shapes);
                        refined.remove(array);
                        refined.addAll(array, List.of(List.of(from - start), shape, List.of(end - to)));
                        refined.removeIf(List.of(0)::equals);
                        all.add(refined);
                    }
                }
            }
            start = end;
        }
        return all.stream().filter(refined -> refined.size() <= MAX_ARRAYS && !refined.contains(List.of(1)));
    }

    private static List<List<Integer>> shapesOf(int cells, int axes) {
        List<List<Integer>> shapes = new ArrayList<>(cells < 2 ? List.of() : List.of(List.of(cells)));
        for (int first = 2; axes > 1 && first <= cells / 2; first++) {
            if (cells % first == 0) {
                for (List<Integer> rest : shapesOf(cells / first, axes - 1)) {
                    shapes.add(Stream.concat(Stream.of(first), rest.stream()).toList());
                }
            }
        }
        return shapes;
    }

    /** Joins the two domains that save most, until no two do. */
    private Scored tie(Scored start) {
        List<Integer> domains = start.candidate.domains;
        List<Integer> lengths = start.candidate.lengths();
        List<Candidate> joined = new ArrayList<>();
        for (int a = 0; a < domains.size(); a++) {
            for (int b = 0; b < a; b++) {
                int from = Math.max(domains.get(a), domains.get(b));
                int to = Math.min(domains.get(a), domains.get(b));
                if (from != to && Math.abs(lengths.get(a) - lengths.get(b)) <= MAX_SHORTER) {
                    joined.add(new Candidate(
                            start.candidate.shapes,
                            domains.stream()
                                    .map(domain -> domain == from ? to : domain)
                                    .toList()));
                }
            }
        }
        return best(scores(joined.stream().distinct()).filter(one -> one.bits < start.bits), 1).stream()
                .findFirst()
                .map(this::tie)
                .orElse(start);
    }

    /** An array is likely to begin or end where the variables of some role do. A role is a sign in a kind of clause. */
    private static NavigableSet<Integer> cuts(Clauses clauses) {
        Map<List<Integer>, IntSummaryStatistics> roles = new LinkedHashMap<>();
        for (int[] clause : clauses.all) {
            int negative =
                    (int) IntStream.of(clause).filter(literal -> literal < 0).count();
            List<Integer> kind = List.of(Math.min(3, negative), Math.min(2, clause.length - negative));
            for (int p = 0; p < clause.length; p++) {
                // A clause's first and last literal of a sign may well be of different arrays.
                int end = p == 0 || p == negative ? 0 : p == negative - 1 || p == clause.length - 1 ? 1 : 2;
                roles.computeIfAbsent(
                                List.of(kind.get(0), kind.get(1), Integer.signum(clause[p]), -1),
                                first -> new IntSummaryStatistics())
                        .accept(Math.abs(clause[p]));
                if (end < 2 && clause.length <= 3) {
                    roles.computeIfAbsent(
                                    List.of(kind.get(0), kind.get(1), Integer.signum(clause[p]), end),
                                    first -> new IntSummaryStatistics())
                            .accept(Math.abs(clause[p]));
                }
            }
        }
        Map<Integer, Long> votes = new TreeMap<>();
        roles.values()
                .forEach(role -> IntStream.of(role.getMin() - 1, role.getMax())
                        .forEach(cut -> votes.merge(cut, role.getCount(), Long::sum)));
        TreeSet<Integer> cuts = new TreeSet<>(List.of(0, clauses.variables));
        votes.entrySet().stream()
                .sorted(Map.Entry.<Integer, Long>comparingByValue().reversed())
                .limit(MAX_CUTS)
                .forEach(vote -> cuts.add(vote.getKey()));
        return cuts;
    }
}
