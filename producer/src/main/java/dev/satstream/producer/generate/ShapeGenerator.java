package dev.satstream.producer.generate;

import dev.satstream.core.Formula;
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

    /** The shapes of one label in order of size. */
    private static WeightedChoice<WeightedShape> shapes(List<FormulaStream.Source> sources, Label label) {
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
        return new WeightedChoice<>(shapes, WeightedShape::weight);
    }

    private final GeneratorSettings settings;
    private final WeightedChoice<WeightedShape> sat;
    private final WeightedChoice<WeightedShape> unsat;

    ShapeGenerator(List<FormulaStream.Source> sources, GeneratorSettings settings) {
        this.settings = settings;
        sat = shapes(sources, Label.SAT);
        unsat = shapes(sources, Label.UNSAT);
    }

    @Override
    public Instance generate(Label label, double sizeQuantile, Rng rng) {
        WeightedShape chosen = (label == Label.SAT ? sat : unsat).at(sizeQuantile);
        Construction construction = label == Label.SAT ? PLANTED : settings.unsat().construction;
        return construction.generate(new FormulaBuilder(chosen.shape(), chosen.skew(), rng), settings);
    }

    @Override
    public Formula candidate(Label label, double sizeQuantile, Rng rng) {
        WeightedShape chosen = (label == Label.SAT ? sat : unsat).at(sizeQuantile);
        return new FormulaBuilder(chosen.shape(), chosen.skew(), rng).fillRandom(List.of());
    }

    @Override
    public int largestSize() {
        return Stream.of(sat, unsat)
                .flatMap(deck -> deck.all().stream())
                .map(WeightedShape::shape)
                .mapToInt(shape -> Math.max(shape.variables(), Math.max(shape.clauses(), shape.literals())))
                .max()
                .orElse(0);
    }

    /** The relative frequency of each width and slack among the clauses of a label. */
    Map<Shape.Kind, Double> expectedClauses(Label label) {
        Map<Shape.Kind, Double> expected = new HashMap<>();
        for (WeightedShape weighted : (label == Label.SAT ? sat : unsat).all()) {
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
