package dev.satstream.generators.encoding.size;

import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.encoding.draw.DataConstraints;
import dev.satstream.generators.encoding.draw.Planter;
import dev.satstream.generators.encoding.encoder.Encoding;
import dev.satstream.generators.encoding.encoder.InstanceSize;
import dev.satstream.generators.encoding.encoder.Relation;
import dev.satstream.generators.solve.CdclSolver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The sizes of each label's instances. Twenty formulas say too little about how the label depends on the sizes and on the number
 * of tuples, and planting at wrong ones would teach a network a false rule. So many instances are drawn and decided, and the
 * planted ones then take the sizes that each label had among them.
 */
public record SizeDistribution(List<InstanceSize> sat, List<InstanceSize> unsat) {
    static final int DRAWS = 1024;

    private static final int MAX_DISTINCT_SIZES = 96;
    // A stream keeps the rules' clauses for each size.
    private static final int MAX_KEPT_LITERALS = 8_000_000;
    private static final int MAX_CONFLICTS = 20_000;
    private static final long CONFLICT_BUDGET = 200_000;
    private static final long LITERAL_BUDGET = 20_000_000;
    private static final double BANDWIDTH = 4;
    private static final int STEPS = 3;
    private static final int ENOUGH = 50;
    private static final int LEAST_OF_A_LABEL = 24;

    public List<InstanceSize> of(Label label) {
        return label == Label.SAT ? sat : unsat;
    }

    public List<InstanceSize> all() {
        return Stream.concat(sat.stream(), unsat.stream()).toList();
    }

    /** Many sizes like these. Each label follows its own formulas if they are enough, or if deciding does not give both labels. */
    public SizeDistribution smoothed(Encoding encoding, List<DataConstraints> constraints, int meanLiterals) {
        int distinct = Math.max(8, Math.min(MAX_DISTINCT_SIZES, MAX_KEPT_LITERALS / Math.max(1, meanLiterals)));
        Optional<SizeDistribution> decided =
                sat.isEmpty() || unsat.isEmpty() || Math.min(sat.size(), unsat.size()) >= ENOUGH
                        ? Optional.empty()
                        : decide(encoding, constraints, like(all(), encoding, constraints, distinct), CONFLICT_BUDGET)
                                .map(drawn -> Math.abs(skew(encoding) - drawn.skew(encoding)) > Math.abs(skew(encoding))
                                        ? drawn.paired()
                                        : drawn);
        return decided.orElseGet(() -> new SizeDistribution(
                like(sat, encoding, constraints, distinct / 2), like(unsat, encoding, constraints, distinct / 2)));
    }

    /** How much larger the SAT instances are than the UNSAT ones. */
    private double skew(Encoding encoding) {
        ToDoubleFunction<List<InstanceSize>> mean = own -> own.stream()
                .mapToDouble(one -> Math.log(encoding.layout().variables(one.sizes())))
                .average()
                .orElseThrow();
        return mean.applyAsDouble(sat) - mean.applyAsDouble(unsat);
    }

    /** With each size equally often in both labels, as in a benchmark that was drawn in pairs. */
    private SizeDistribution paired() {
        SizeDistribution paired = new SizeDistribution(new ArrayList<>(), new ArrayList<>());
        Map<List<Integer>, List<InstanceSize>> ofUnsat = bySize(Label.UNSAT);
        bySize(Label.SAT).forEach((domains, own) -> {
            List<InstanceSize> other = ofUnsat.getOrDefault(domains, List.of());
            for (int i = 0; !other.isEmpty() && 2 * i < own.size() + other.size(); i++) {
                paired.sat.add(own.get(i % own.size()));
                paired.unsat.add(other.get(i % other.size()));
            }
        });
        return paired.sat.size() >= LEAST_OF_A_LABEL ? paired : this;
    }

    public Map<List<Integer>, List<InstanceSize>> bySize(Label label) {
        return of(label).stream()
                .collect(Collectors.groupingBy(InstanceSize::domains, LinkedHashMap::new, Collectors.toList()));
    }

    private static List<InstanceSize> like(
            List<InstanceSize> seen, Encoding encoding, List<DataConstraints> constraints, int distinct) {
        if (seen.isEmpty()) {
            return seen;
        }
        Rng rng = new Rng(0);
        List<Relation> relations = encoding.relations();
        List<TupleCounts> counts = IntStream.range(0, constraints.size())
                .mapToObj(r -> TupleCounts.of(relations.get(r), r, seen))
                .toList();
        List<int[]> sizes = new ArrayList<>();
        for (int i = 0; i < distinct; i++) {
            int[] start = seen.get((int) ((long) i * seen.size() / distinct)).sizes();
            // Each seen size stands once as it is, so that the smallest and the largest are never lost.
            boolean isFirst = (long) i * seen.size() % distinct < seen.size();
            sizes.add(isFirst ? start : near(start, seen, rng));
        }
        return IntStream.range(0, DRAWS)
                .mapToObj(i -> sizes.get(i % distinct))
                .map(own -> InstanceSize.of(
                        own,
                        IntStream.range(0, constraints.size())
                                .map(r -> TupleCounts.draw(
                                        relations.get(r),
                                        constraints.get(r),
                                        counts.get(r).mean(own),
                                        own,
                                        rng))))
                .toList();
    }

    /**
     * Steps along the difference of two seen sizes, which keeps any linear tie among the domains. A step that leaves what was seen
     * is not taken, as in the Metropolis algorithm; drawing it again would thin out the largest sizes.
     */
    private static int[] near(int[] start, List<InstanceSize> seen, Rng rng) {
        int[] sizes = start;
        for (int steps = 0; steps < STEPS; steps++) {
            int[] from = seen.get(rng.nextInt(seen.size())).sizes();
            int[] to = seen.get(rng.nextInt(seen.size())).sizes();
            double length = rng.nextDouble() * BANDWIDTH / Math.sqrt(seen.size());
            double rounding = rng.nextDouble();
            int[] next = sizes.clone();
            Arrays.setAll(next, d -> next[d] + (int) Math.floor(length * (to[d] - from[d]) + rounding));
            boolean isSeen = IntStream.range(0, next.length)
                    .allMatch(a -> IntStream.rangeClosed(0, a)
                            .allMatch(b -> isWithin(next, seen, one -> a == b ? one[a] : one[a] - one[b])
                                    && isWithin(next, seen, one -> one[a] / (double) one[b])));
            sizes = isSeen ? next : sizes;
        }
        return sizes;
    }

    private static boolean isWithin(int[] sizes, List<InstanceSize> seen, ToDoubleFunction<int[]> measure) {
        DoubleSummaryStatistics range =
                seen.stream().map(InstanceSize::sizes).mapToDouble(measure).summaryStatistics();
        return measure.applyAsDouble(sizes) >= range.getMin() && measure.applyAsDouble(sizes) <= range.getMax();
    }

    /** Draws and decides an instance of each size in turn, within a budget. Empty if that gives too few of a label. */
    static Optional<SizeDistribution> decide(
            Encoding encoding, List<DataConstraints> constraints, List<InstanceSize> sizes, long conflictBudget) {
        Map<List<Integer>, Planter> planters = new HashMap<>();
        SizeDistribution distribution = new SizeDistribution(new ArrayList<>(), new ArrayList<>());
        Rng rng = new Rng(1);
        long conflicts = 0;
        long literals = 0;
        for (int i = 0; i < sizes.size() && conflicts < conflictBudget && literals < LITERAL_BUDGET; i++) {
            InstanceSize size = sizes.get(i);
            Formula formula = planters.computeIfAbsent(
                            size.domains(), first -> new Planter(encoding, constraints, size.sizes()))
                    .candidate(size.tuples(), rng);
            CdclSolver solver = new CdclSolver(formula, false);
            CdclSolver.Result result = solver.solve(MAX_CONFLICTS);
            if (result != CdclSolver.Result.UNKNOWN) {
                distribution
                        .of(result == CdclSolver.Result.SAT ? Label.SAT : Label.UNSAT)
                        .add(size);
            }
            conflicts += solver.conflicts();
            literals += formula.literals();
        }
        return Optional.of(distribution).filter(one -> Math.min(one.sat.size(), one.unsat.size()) >= LEAST_OF_A_LABEL);
    }
}
