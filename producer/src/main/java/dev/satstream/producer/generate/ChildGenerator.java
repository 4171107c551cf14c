package dev.satstream.producer.generate;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.producer.mutate.Parent;
import dev.satstream.producer.profile.Parents;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Makes children of a profile's parents, each with its parent's certificate. */
final class ChildGenerator implements Generator {
    private record WeightedParent(Parent parent, int size, double weight) {}

    private final WeightedChoice<WeightedParent> sat;
    private final WeightedChoice<WeightedParent> unsat;

    ChildGenerator(List<FormulaStream.Source> sources) {
        sat = parents(sources, Label.SAT);
        unsat = parents(sources, Label.UNSAT);
    }

    /** The parents of one label in order of size. */
    private static WeightedChoice<WeightedParent> parents(List<FormulaStream.Source> sources, Label label) {
        List<WeightedParent> parents = new ArrayList<>();
        for (FormulaStream.Source source : sources) {
            double weight = source.weight() * source.profile().share(label);
            List<Parent> own = ((Parents) source.profile().parts().get(0))
                    .all().stream()
                            .filter(parent -> weight > 0 && parent.label() == label)
                            .toList();
            for (Parent parent : own) {
                Formula formula = parent.variant().formula();
                parents.add(new WeightedParent(
                        parent,
                        Math.max(formula.variables(), Math.max(formula.clauses(), formula.literals())),
                        weight / own.size()));
            }
        }
        parents.sort(Comparator.comparingInt(WeightedParent::size));
        return new WeightedChoice<>(parents, WeightedParent::weight);
    }

    private Parent at(Label label, double sizeQuantile) {
        return (label == Label.SAT ? sat : unsat).at(sizeQuantile).parent();
    }

    @Override
    public Instance generate(Label label, double sizeQuantile, Rng rng) {
        return at(label, sizeQuantile).child(rng);
    }

    @Override
    public Formula candidate(Label label, double sizeQuantile, Rng rng) {
        return at(label, sizeQuantile).variant().redrawn(1, rng).formula();
    }

    @Override
    public int largestSize() {
        return Stream.concat(sat.all().stream(), unsat.all().stream())
                .mapToInt(WeightedParent::size)
                .max()
                .orElse(0);
    }
}
