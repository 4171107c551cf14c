package dev.satstream.generators.shapes;

import dev.satstream.core.Assignment;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.family.Template;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.generate.UnsatMethod;
import dev.satstream.producer.profile.Shape;
import java.util.List;

/** Fills one shape with clauses: a SAT formula around a planted witness, and an UNSAT one by the chosen {@link UnsatMethod}. */
final class ShapeTemplate implements Template {
    private final Shape shape;
    private final double[] skew;

    private final GeneratorSettings settings;

    ShapeTemplate(Shape shape, List<Double> skew, GeneratorSettings settings) {
        this.shape = shape;
        this.skew = skew.stream()
                .mapToDouble(weight -> StrictMath.pow(weight, shape.skewPower()))
                .toArray();

        this.settings = settings;
    }

    @Override
    public Instance construct(Label label, Rng rng) {
        FormulaBuilder builder = new FormulaBuilder(shape, skew, rng);
        if (label == Label.SAT) {
            // The paper's Algorithm 1: the witness first, and then clauses that it satisfies with the wanted slack.
            Assignment witness = Assignment.random(shape.variables(), rng);
            return Instance.satisfiedBy(builder.fillPlanted(List.of(), witness, settings.slack()), witness);
        }
        return switch (settings.unsat()) {
            case REFUTATION -> RefutationConstruction.generate(builder, settings.depth());
            case CUBE -> CubeConstruction.generate(builder, settings.slack());
            case RESOLUTION -> ResolutionConstruction.generate(builder);
        };
    }

    @Override
    public Draw draw(Rng rng) {
        return new Draw(new FormulaBuilder(shape, skew, rng).fillRandom(List.of()));
    }

    @Override
    public int size() {
        return Math.max(shape.variables(), Math.max(shape.clauses(), shape.literals()));
    }

    /** By variables, and then by literals. */
    @Override
    public long sortKey() {
        return (long) shape.variables() << 32 | shape.literals();
    }
}
