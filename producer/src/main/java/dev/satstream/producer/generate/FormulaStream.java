package dev.satstream.producer.generate;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Digests;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An endless, seeded sequence of certified formulas that resemble one or more profiles. Immutable and thread-safe.
 *
 * <p>Formula {@code i} depends only on the profiles, the settings, the seed and {@code i}. Labels and sizes follow
 * a low-discrepancy sequence, so that every stretch of the stream has the target's balance and size mix.
 */
public final class FormulaStream {
    /** A profile and its weight in a mix. */
    public record Source(Profile profile, double weight) {
        public Source {
            BadInputException.require(
                    weight > 0 && Double.isFinite(weight), "a profile's weight must be a positive number");
        }
    }

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record WeightedShape(Shape shape, double[] skew, double weight) {}

    /** The shapes of one label in order of size, with their cumulative weights. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record ShapeDistribution(List<WeightedShape> shapes, double[] upTo) {
        static ShapeDistribution of(List<Source> sources, Label label) {
            List<WeightedShape> shapes = new ArrayList<>();
            for (Source source : sources) {
                Profile.Side side = source.profile().side(label);
                double[] skew =
                        side.skew().stream().mapToDouble(Double::doubleValue).toArray();
                double weight = source.weight() * source.profile().share(label);
                side.shapes().stream()
                        .filter(shape -> weight > 0)
                        .forEach(shape -> shapes.add(new WeightedShape(
                                shape,
                                Arrays.stream(skew)
                                        .map(one -> StrictMath.pow(one, shape.skewPower()))
                                        .toArray(),
                                weight / side.shapes().size())));
            }
            shapes.sort(Comparator.comparingInt(
                            (WeightedShape weighted) -> weighted.shape().variables())
                    .thenComparingInt(weighted -> weighted.shape().literals()));
            double[] upTo = new double[shapes.size()];
            for (int i = 0; i < upTo.length; i++) {
                upTo[i] = (i == 0 ? 0 : upTo[i - 1]) + shapes.get(i).weight();
            }
            return new ShapeDistribution(shapes, upTo);
        }

        WeightedShape at(double fraction) {
            int found = Arrays.binarySearch(upTo, fraction * upTo[upTo.length - 1]);
            return shapes.get(Math.min(upTo.length - 1, found < 0 ? -found - 1 : found));
        }
    }

    private static final Generator PLANTED = new PlantedGenerator();

    private final GeneratorSettings settings;
    private final long seed;
    private final String profileId;
    private final double satShare;
    private final ShapeDistribution sat;
    private final ShapeDistribution unsat;

    private FormulaStream(List<Source> sources, GeneratorSettings settings, long seed) {
        BadInputException.require(!sources.isEmpty(), "a stream needs at least one profile");
        this.settings = settings;
        this.seed = seed;
        double total = sources.stream().mapToDouble(Source::weight).sum();
        satShare = sources.stream()
                        .mapToDouble(
                                source -> source.weight() * source.profile().satShare())
                        .sum()
                / total;
        profileId = sources.size() == 1
                ? sources.get(0).profile().id()
                : Digests.shortId(sources.stream()
                        .map(source -> source.profile().id() + Double.toHexString(source.weight() / total))
                        .collect(Collectors.joining()));
        sat = ShapeDistribution.of(sources, Label.SAT);
        unsat = ShapeDistribution.of(sources, Label.UNSAT);
    }

    public static FormulaStream of(Profile profile, GeneratorSettings settings, long seed) {
        return mix(List.of(new Source(profile, 1)), settings, seed);
    }

    /** A stream in which each profile has a share in proportion to its weight. */
    public static FormulaStream mix(List<Source> sources, GeneratorSettings settings, long seed) {
        return new FormulaStream(sources, settings, seed);
    }

    /** The formula at an index, counted from 0, with its certificate. */
    public Instance get(long index) {
        BadInputException.require(index >= 0, "a stream's indices start at 0");
        long satBefore = (long) Math.ceil(index * satShare);
        boolean isSat = (long) Math.ceil((index + 1) * satShare) > satBefore;
        // Multiples of the golden ratio, modulo 1, are a low-discrepancy sequence.
        long position = Rng.mix(seed) + (isSat ? satBefore : index - satBefore) * Rng.GOLDEN;
        WeightedShape weighted = (isSat ? sat : unsat).at((position >>> 11) * 0x1.0p-53);
        FormulaBuilder builder = new FormulaBuilder(weighted.shape(), weighted.skew(), new Rng(seed, index));
        return (isSat ? PLANTED : settings.unsat().generator).generate(builder, settings);
    }

    /** The most variables, clauses or literals that a shape of this stream has. */
    public int largestSize() {
        return Stream.of(sat, unsat)
                .flatMap(deck -> deck.shapes().stream())
                .map(WeightedShape::shape)
                .mapToInt(shape -> Math.max(shape.variables(), Math.max(shape.clauses(), shape.literals())))
                .max()
                .orElse(0);
    }

    /** The clauses that the profiles ask of a label, in proportion: each kind of a single clause, with its weight. */
    public Map<Shape.Kind, Double> expectedClauses(Label label) {
        Map<Shape.Kind, Double> expected = new HashMap<>();
        for (WeightedShape weighted : (label == Label.SAT ? sat : unsat).shapes()) {
            weighted.shape()
                    .kinds()
                    .forEach(kind -> expected.merge(
                            new Shape.Kind(kind.width(), kind.slack(), 1),
                            weighted.weight() * kind.count(),
                            Double::sum));
        }
        return expected;
    }

    /** The id of the profile, or of the mix. */
    public String profileId() {
        return profileId;
    }

    public GeneratorSettings settings() {
        return settings;
    }

    public long seed() {
        return seed;
    }
}
