package dev.satstream.producer.generate;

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
import java.util.stream.Stream;

/** Fills the shapes of a profile: SAT formulas by planting a witness, and UNSAT ones by the chosen {@link UnsatMethod}. */
final class ShapeGenerator implements Generator {
    private static final Construction PLANTED = new PlantedConstruction();

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record WeightedShape(Shape shape, double[] skew, double weight) {}

    /** The shapes of one label in order of size, with their cumulative weights. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record ShapeDistribution(List<WeightedShape> shapes, double[] upTo) {
        static ShapeDistribution of(List<FormulaStream.Source> sources, Label label) {
            List<WeightedShape> shapes = new ArrayList<>();
            for (FormulaStream.Source source : sources) {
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

    private final GeneratorSettings settings;
    private final ShapeDistribution sat;
    private final ShapeDistribution unsat;

    ShapeGenerator(List<FormulaStream.Source> sources, GeneratorSettings settings) {
        this.settings = settings;
        sat = ShapeDistribution.of(sources, Label.SAT);
        unsat = ShapeDistribution.of(sources, Label.UNSAT);
    }

    @Override
    public Instance generate(Label label, double sizeQuantile, Rng rng) {
        WeightedShape chosen = (label == Label.SAT ? sat : unsat).at(sizeQuantile);
        Construction construction = label == Label.SAT ? PLANTED : settings.unsat().construction;
        return construction.generate(new FormulaBuilder(chosen.shape(), chosen.skew(), rng), settings);
    }

    @Override
    public int largestSize() {
        return Stream.of(sat, unsat)
                .flatMap(deck -> deck.shapes().stream())
                .map(WeightedShape::shape)
                .mapToInt(shape -> Math.max(shape.variables(), Math.max(shape.clauses(), shape.literals())))
                .max()
                .orElse(0);
    }

    @Override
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
}
