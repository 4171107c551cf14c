package dev.satstream.producer.generate;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Digests;
import dev.satstream.core.FormulaSet;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.InstanceTest;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.ProfilePart;
import dev.satstream.producer.profile.Shape;
import dev.satstream.producer.profile.Template;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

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

    // A small size may have no formulas but held-out ones, so after some draws another is taken.
    private static final int DRAWS_PER_SIZE = 8;
    private static final int MAX_DRAWS = 1000;

    private final List<Source> sources;
    private final List<FormulaSet> heldOut;
    private final GeneratorSettings settings;
    private final long seed;
    private final @Nullable Labeller labeller;
    private final String profileId;
    private final double satShare;
    private final String description;
    private final Templates sat;
    private final Templates unsat;

    private FormulaStream(List<Source> given, GeneratorSettings settings, long seed, @Nullable Labeller labeller) {
        BadInputException.require(!given.isEmpty(), "a stream needs at least one profile");
        GeneratorChoice choice = StreamOptions.of(settings).choice();
        sources = given.stream()
                .map(source -> new Source(choice.select(source.profile()), source.weight()))
                .toList();
        heldOut = sources.stream()
                .map(source -> source.profile().heldOut())
                .distinct()
                .toList();
        this.settings = settings;
        this.seed = seed;
        this.labeller = labeller;
        double total = sources.stream().mapToDouble(Source::weight).sum();
        satShare = sources.stream()
                        .mapToDouble(source -> weight(source, Label.SAT))
                        .sum()
                / total;
        profileId = sources.size() == 1
                ? sources.get(0).profile().id()
                : Digests.shortId(sources.stream()
                        .map(source -> source.profile().id() + Double.toHexString(source.weight() / total))
                        .collect(Collectors.joining()));
        description = sources.stream()
                        .map(source -> part(source).describe())
                        .distinct()
                        .collect(Collectors.joining("+"))
                + (labeller == null ? "" : "/" + labeller.describe());
        sat = templates(Label.SAT);
        unsat = templates(Label.UNSAT);
    }

    private static double weight(Source source, Label label) {
        return source.weight() * source.profile().share(label);
    }

    private ProfilePart part(Source source) {
        ProfilePart first = source.profile().parts().get(0);
        return first instanceof Tunable tunable ? tunable.with(settings) : first;
    }

    private Templates templates(Label label) {
        return new Templates(
                sources.stream()
                        .map(source -> new Templates.Share(part(source), weight(source, label)))
                        .toList(),
                label);
    }

    public static FormulaStream of(Profile profile, GeneratorSettings settings, long seed) {
        return mix(List.of(new Source(profile, 1)), settings, seed);
    }

    /** A stream in which each profile has a share in proportion to its weight. */
    public static FormulaStream mix(List<Source> sources, GeneratorSettings settings, long seed) {
        return new FormulaStream(sources, settings, seed, null);
    }

    /** The same kind of formulas with nothing planted in them, which the labeller then labels; internal. */
    public FormulaStream labelledBy(Labeller other) {
        return new FormulaStream(sources, settings, seed, other);
    }

    /** Whether every profile shows that a solver's labels are better than planted ones, and cheap; internal. */
    public boolean prefersSolver() {
        return sources.stream().allMatch(source -> part(source).prefersSolver());
    }

    /** The generator of the first profile; internal. */
    public String generatorName() {
        return part(sources.get(0)).generator();
    }

    /** What the first profile knows of its benchmark's problem; internal. */
    public Optional<InstanceTest> instanceTest() {
        return part(sources.get(0)).instanceTest();
    }

    /** The formula at an index, counted from 0, with its certificate. It is never one that a profile holds out. */
    public Instance get(long index) {
        BadInputException.require(index >= 0, "a stream's indices start at 0");
        long satBefore = (long) Math.ceil(index * satShare);
        boolean isSat = (long) Math.ceil((index + 1) * satShare) > satBefore;
        // Multiples of the golden ratio, modulo 1, are a low-discrepancy sequence.
        long position = Rng.mix(seed) + (isSat ? satBefore : index - satBefore) * Rng.GOLDEN;
        Rng rng = new Rng(seed, index);
        for (int draws = 1; draws <= MAX_DRAWS; draws++) {
            Instance drawn = draw(isSat ? Label.SAT : Label.UNSAT, position, rng);
            if (heldOut.stream().noneMatch(formulas -> formulas.contains(drawn.formula()))) {
                return drawn;
            }
            if (draws % DRAWS_PER_SIZE == 0) {
                position = rng.nextLong();
            }
        }
        throw new BadSettingException(
                "the generator makes nothing but the benchmark's valid and test formulas, which are never trained on; choose another generator or size",
                Setting.GENERATOR,
                Setting.VARIABLES);
    }

    private Instance draw(Label label, long position, Rng rng) {
        Template template = (label == Label.SAT ? sat : unsat).at((position >>> 11) * 0x1.0p-53);
        return labeller == null
                ? template.generate(rng)
                : labeller.label(label, () -> template.candidate(rng), () -> template.generate(rng));
    }

    /** The most variables, clauses or literals that a formula of this stream is meant to have. */
    public int largestSize() {
        return Math.max(sat.largestSize(), unsat.largestSize());
    }

    /** The clauses that the profiles ask of a label, in proportion: each kind of a single clause, with its weight. */
    public Map<Shape.Kind, Double> expectedClauses(Label label) {
        Map<Shape.Kind, Double> expected = new HashMap<>();
        for (Source source : sources) {
            List<Shape> shapes =
                    weight(source, label) > 0 ? source.profile().side(label).shapes() : List.of();
            shapes.stream()
                    .flatMap(shape -> shape.kinds().stream())
                    .forEach(kind -> expected.merge(
                            new Shape.Kind(kind.width(), kind.slack(), 1),
                            weight(source, label) / shapes.size() * kind.count(),
                            Double::sum));
        }
        return expected;
    }

    /** The id of the profile, or of the mix. */
    public String profileId() {
        return profileId;
    }

    /** The generator's revision and settings, as provenance records them: {@code r1/cube/target}. */
    public String describe() {
        return description;
    }

    public GeneratorSettings settings() {
        return settings;
    }

    public long seed() {
        return seed;
    }
}
