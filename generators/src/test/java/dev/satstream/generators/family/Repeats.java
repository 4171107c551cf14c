package dev.satstream.generators.family;

import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.structure.Shuffle;
import dev.satstream.producer.generate.FormulaStream;
import dev.satstream.producer.generate.GeneratorSettings;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import java.util.List;
import java.util.Optional;

/** A family that only repeats some instances, as they are or shuffled. */
public record Repeats(List<Instance> instances, boolean shuffles, Optional<InstanceTest> instanceTest)
        implements Family, Template {
    public FormulaStream stream() {
        return FormulaStream.of(new Profile(0.5, List.of(new ProfilePart(this, ""))), GeneratorSettings.DEFAULT, 1);
    }

    @Override
    public String name() {
        return "copies";
    }

    @Override
    public List<Template> templates(Label label) {
        return List.of(this);
    }

    @Override
    public Draw draw(Rng rng) {
        return new Draw(construct(Label.SAT, rng).formula());
    }

    @Override
    public Instance construct(Label label, Rng rng) {
        List<Instance> own =
                instances.stream().filter(one -> one.label() == label).toList();
        Instance chosen = own.get(rng.nextInt(own.size()));
        return shuffles ? Shuffle.of(chosen, rng) : chosen;
    }

    @Override
    public int size() {
        return instances.get(0).formula().literals();
    }
}
