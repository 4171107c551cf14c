package dev.satstream.generators.sampler;

import static java.util.Objects.requireNonNullElse;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Digests;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.Template;
import dev.satstream.generators.label.Labeller;
import dev.satstream.generators.label.Labelling;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A sampler's formulas. They have one template, since the sampler chooses its sizes itself.
 *
 * @param fingerprint of its first formulas, which tells it from other samplers however it is called
 */
public record SamplerFamily(Sampler sampler, String fingerprint, int size) implements Family, Template {
    private static final int FIRST_DRAWS = 16;
    private static final int MAX_DRAWS = 48;
    private static final int MAX_GIVEN_UP = 3;
    private static final int MAX_REPEATS = 1;

    /**
     * Tries the sampler, and gives the profile of its stream.
     *
     * @param satShare null for one half, or for the one label that comes up
     * @param warnings told if the sampler repeats itself, or gives one label only
     */
    public static Profile profile(
            Sampler sampler, Labelling labelling, @Nullable Double satShare, Consumer<String> warnings) {
        IntFunction<Draw> draw = number -> sampler.draws(new Rng(number), false).get();
        List<Draw> first = IntStream.range(0, FIRST_DRAWS).mapToObj(draw).toList();
        List<Long> fingerprints =
                first.stream().map(one -> one.formula().fingerprint()).toList();
        int distinct = Set.copyOf(fingerprints).size();
        BadInputException.require(
                distinct > 1,
                "the sampler gave the same formula for " + FIRST_DRAWS + " seeds; it must draw by its seed");
        if (FIRST_DRAWS - distinct > MAX_REPEATS) {
            warnings.accept("the sampler gave only " + distinct + " different formulas for " + FIRST_DRAWS
                    + " seeds, so its stream will repeat itself");
        }
        Labeller labeller = new Labeller(labelling, Labeller.PATIENT_CONFLICTS);
        Set<Label> labels = EnumSet.noneOf(Label.class);
        boolean needsBoth = satShare == null || (satShare > 0 && satShare < 1);
        for (int number = 0; number < MAX_DRAWS && labels.size() < (needsBoth ? 2 : 1); number++) {
            labeller.label(number < FIRST_DRAWS ? first.get(number) : draw.apply(number))
                    .ifPresent(found -> labels.add(found.label()));
            if (labels.isEmpty() && number + 1 == MAX_GIVEN_UP) {
                throw labeller.gaveUpOnAll(MAX_GIVEN_UP);
            }
        }
        if (needsBoth && labels.size() == 1) {
            warnings.accept(
                    "the sampler gave only " + labels.iterator().next() + " formulas for " + MAX_DRAWS + " seeds, "
                            + (satShare == null
                                    ? "and so will its stream; if the other label is only rare, a SAT share of 0.5 draws for it"
                                    : "so its stream may be slow, and miss its SAT share"));
        }
        Family family = new SamplerFamily(
                sampler,
                Digests.shortId(fingerprints.toString()),
                first.stream()
                        .mapToInt(one -> Math.max(
                                one.formula().variables(), one.formula().literals()))
                        .max()
                        .orElseThrow());
        double found = labels.stream().filter(Label.SAT::equals).count() / (double) labels.size();
        return new Profile(requireNonNullElse(satShare, found), List.of(new ProfilePart(family, "you have given one")));
    }

    @Override
    public String name() {
        return "sampler";
    }

    @Override
    public String describe() {
        return Family.super.describe() + "-" + fingerprint;
    }

    @Override
    public boolean constructs(Label label) {
        return false;
    }

    @Override
    public int maxConflicts() {
        return Labeller.PATIENT_CONFLICTS;
    }

    @Override
    public List<Template> templates(Label label) {
        return List.of(this);
    }

    @Override
    public Draw draw(Rng rng) {
        return sampler.draws(rng, false).get();
    }
}
