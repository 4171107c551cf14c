package dev.satstream.producer.generate;

import dev.satstream.core.Formula;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import java.util.List;

/** Takes each formula from one of several generators, by the weights of their profiles. */
final class MixedGenerator implements Generator {
    /** A generator and the profiles that it was made with. */
    record Share(Generator generator, List<FormulaStream.Source> sources) {
        double weight(Label label) {
            return sources.stream()
                    .mapToDouble(source -> source.weight() * source.profile().share(label))
                    .sum();
        }
    }

    private final List<Share> shares;
    private final WeightedChoice<Share> sat;
    private final WeightedChoice<Share> unsat;

    MixedGenerator(List<Share> shares) {
        this.shares = shares;
        sat = choice(shares, Label.SAT);
        unsat = choice(shares, Label.UNSAT);
    }

    private static WeightedChoice<Share> choice(List<Share> shares, Label label) {
        return new WeightedChoice<>(
                shares.stream().filter(share -> share.weight(label) > 0).toList(), share -> share.weight(label));
    }

    @Override
    public Instance generate(Label label, double sizeQuantile, Rng rng) {
        WeightedChoice<Share> choice = label == Label.SAT ? sat : unsat;
        return choice.at(sizeQuantile).generator().generate(label, choice.rest(sizeQuantile), rng);
    }

    @Override
    public Formula candidate(Label label, double sizeQuantile, Rng rng) {
        WeightedChoice<Share> choice = label == Label.SAT ? sat : unsat;
        return choice.at(sizeQuantile).generator().candidate(label, choice.rest(sizeQuantile), rng);
    }

    @Override
    public int largestSize() {
        return shares.stream()
                .mapToInt(share -> share.generator().largestSize())
                .max()
                .orElse(0);
    }
}
