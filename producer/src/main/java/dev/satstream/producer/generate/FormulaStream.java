package dev.satstream.producer.generate;

import dev.satstream.core.BadInputException;
import dev.satstream.core.Digests;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Shape;
import java.util.List;
import java.util.Map;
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

    private final GeneratorSettings settings;
    private final long seed;
    private final String profileId;
    private final double satShare;
    private final List<Source> sources;
    private final List<GeneratorRevision> known;
    private final String description;
    private final Generator generator;
    private final @Nullable Labeller labeller;

    FormulaStream(List<Source> sources, GeneratorSettings settings, long seed, List<GeneratorRevision> known) {
        this(sources, settings, seed, known, null);
    }

    private FormulaStream(
            List<Source> given,
            GeneratorSettings settings,
            long seed,
            List<GeneratorRevision> known,
            @Nullable Labeller labeller) {
        // Only the shapes have settings, so any but the default ask for those.
        GeneratorChoice choice =
                settings.equals(GeneratorSettings.DEFAULT) ? GeneratorChoice.AUTO : GeneratorChoice.SHAPES;
        sources = given.stream()
                .map(source -> new Source(choice.select(source.profile()), source.weight()))
                .toList();
        this.known = known;
        this.labeller = labeller;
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
        Map<GeneratorRevision, List<Source>> byRevision = GeneratorRevision.of(sources, known);
        List<MixedGenerator.Share> shares = byRevision.entrySet().stream()
                .map(entry -> new MixedGenerator.Share(
                        entry.getKey().factory().apply(entry.getValue(), settings), entry.getValue()))
                .toList();
        generator = shares.size() == 1 ? shares.get(0).generator() : new MixedGenerator(shares);
        description = byRevision.keySet().stream()
                        .map(revision -> revision.describe(settings))
                        .collect(Collectors.joining("+"))
                + (labeller == null ? "" : "/" + labeller.describe());
    }

    public static FormulaStream of(Profile profile, GeneratorSettings settings, long seed) {
        return mix(List.of(new Source(profile, 1)), settings, seed);
    }

    /** A stream in which each profile has a share in proportion to its weight. */
    public static FormulaStream mix(List<Source> sources, GeneratorSettings settings, long seed) {
        return new FormulaStream(sources, settings, seed, GeneratorRevision.ALL);
    }

    /** The same kind of formulas with nothing planted in them, which the labeller then labels; internal. */
    public FormulaStream labelledBy(Labeller other) {
        return new FormulaStream(sources, settings, seed, known, other);
    }

    /** The formula at an index, counted from 0, with its certificate. */
    public Instance get(long index) {
        BadInputException.require(index >= 0, "a stream's indices start at 0");
        long satBefore = (long) Math.ceil(index * satShare);
        boolean isSat = (long) Math.ceil((index + 1) * satShare) > satBefore;
        // Multiples of the golden ratio, modulo 1, are a low-discrepancy sequence.
        long position = Rng.mix(seed) + (isSat ? satBefore : index - satBefore) * Rng.GOLDEN;
        Label label = isSat ? Label.SAT : Label.UNSAT;
        double sizeQuantile = (position >>> 11) * 0x1.0p-53;
        Rng rng = new Rng(seed, index);
        return labeller == null
                ? generator.generate(label, sizeQuantile, rng)
                : labeller.label(label, () -> generator.candidate(label, sizeQuantile, rng));
    }

    /** The most variables, clauses or literals that a formula of this stream is meant to have. */
    public int largestSize() {
        return generator.largestSize();
    }

    /** The clauses that the profiles ask of a label, in proportion: each kind of a single clause, with its weight. */
    public Map<Shape.Kind, Double> expectedClauses(Label label) {
        return new ShapeGenerator(sources, settings).expectedClauses(label);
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
