package dev.satstream.producer.generate;

import dev.satstream.core.BadInputException;
import dev.satstream.core.BadSettingException;
import dev.satstream.core.Digests;
import dev.satstream.core.Formula;
import dev.satstream.core.FormulaSet;
import dev.satstream.core.Instance;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.generators.family.Draw;
import dev.satstream.generators.family.Family;
import dev.satstream.generators.family.Template;
import dev.satstream.generators.label.Labeller;
import dev.satstream.generators.label.Labelling;
import dev.satstream.generators.label.Labelling.Labels;
import dev.satstream.producer.profile.GeneratorChoice;
import dev.satstream.producer.profile.Profile;
import dev.satstream.producer.profile.Shape;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * An endless, seeded sequence of certified formulas that resemble one or more profiles. Thread-safe.
 *
 * <p>Formula {@code i} depends only on the profiles, the settings, the seed and {@code i}. Labels and sizes follow a low-discrepancy
 * sequence, so that every stretch of the stream has the target's balance and size mix.
 */
public final class FormulaStream {
    /** A profile and its weight in a mix. */
    public record Source(Profile profile, double weight) {
        public Source {
            BadInputException.require(
                    weight > 0 && Double.isFinite(weight), "a profile's weight must be a positive number");
        }
    }

    /** What the formula at an index must be. */
    private record Slot(long index, Label label, Templates.Choice choice) {}

    // A small size may have no formulas but held-out ones, so after some draws another is taken.
    private static final int DRAWS_PER_SIZE = 8;
    private static final int MAX_DRAWS = 1000;
    // Shards and ranks take the indices in blocks of this size, so no draw that is shared within one is made twice.
    private static final int BLOCK = 16;

    private final List<Source> sources;
    private final List<FormulaSet> heldOut;
    private final GeneratorSettings settings;
    private final long seed;
    private final Labelling labelling;
    private final Labeller labeller;
    private final boolean alwaysSolves;
    private final String profileId;
    private final double satShare;
    private final Templates sat;
    private final Templates unsat;
    // By the first index that shares it. A pool that has been dropped is only made again.
    private final Map<Long, DrawPool> pools = new LinkedHashMap<>() {
        @Override
        protected boolean removeEldestEntry(Map.Entry<Long, DrawPool> eldest) {
            return size() > BLOCK * Runtime.getRuntime().availableProcessors();
        }
    };

    private FormulaStream(List<Source> given, GeneratorSettings settings, long seed, Labelling labelling) {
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
        this.labelling = labelling;
        labeller = new Labeller(
                labelling, families().mapToInt(Family::maxConflicts).max().orElseThrow());
        // Whoever names a construction wants it. In a mix, formulas of one size must not be harder than those of the
        // next.
        alwaysSolves = labelling.labels() == null
                ? settings.equals(GeneratorSettings.DEFAULT)
                        && sources.stream()
                                .allMatch(source -> source.profile().first().prefersSolver())
                : labelling.labels() == Labels.SOLVER;
        BadSettingException.require(
                labelling.labels() != Labels.PLANTED || !solves(),
                "this generator cannot plant its labels, so the solver must find them",
                Setting.LABELS);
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
        sat = templates(Label.SAT);
        unsat = templates(Label.UNSAT);
    }

    private static double weight(Source source, Label label) {
        return source.weight() * source.profile().share(label);
    }

    private Family family(Source source) {
        Family family = source.profile().first().family();
        return family instanceof Tunable tunable ? tunable.with(settings) : family;
    }

    private Stream<Family> families() {
        return sources.stream().map(this::family);
    }

    private Templates templates(Label label) {
        return new Templates(
                sources.stream()
                        .map(source -> new Templates.Share(family(source), weight(source, label)))
                        .toList(),
                label);
    }

    public static FormulaStream of(Profile profile, GeneratorSettings settings, long seed) {
        return mix(List.of(new Source(profile, 1)), settings, seed);
    }

    /** A stream in which each profile has a share in proportion to its weight. */
    public static FormulaStream mix(List<Source> sources, GeneratorSettings settings, long seed) {
        return mix(sources, settings, seed, Labelling.DEFAULT);
    }

    /** Internal. */
    public static FormulaStream mix(List<Source> sources, GeneratorSettings settings, long seed, Labelling labelling) {
        return new FormulaStream(sources, settings, seed, labelling);
    }

    /** The same kind of formulas, with their labels from there whatever the rule says. */
    public FormulaStream labelledBy(Labels labels) {
        return mix(sources, settings, seed, labelling.with(labels));
    }

    /** Whether the solver finds some of the labels. If not, all are built in. */
    public boolean solves() {
        return alwaysSolves
                || sources.stream()
                        .anyMatch(source -> Stream.of(Label.values())
                                .anyMatch(label -> weight(source, label) > 0
                                        && !family(source).constructs(label)));
    }

    /** That of the first profile; internal. */
    public Family family() {
        return family(sources.get(0));
    }

    /** Internal. */
    public Labeller labeller() {
        return labeller;
    }

    /** The formula at an index, counted from 0, with its certificate. It is never one that a profile holds out. */
    public Instance get(long index) {
        BadInputException.require(index >= 0, "a stream's indices start at 0");
        Slot slot = slot(index);
        boolean canConstruct = slot.choice().family().constructs(slot.label());
        return labeller.withTargets(
                alwaysSolves || !canConstruct
                        ? solved(slot, canConstruct && labelling.labels() == null)
                        : constructed(slot));
    }

    private Slot slot(long index) {
        long satBefore = (long) Math.ceil(index * satShare);
        Label label = (long) Math.ceil((index + 1) * satShare) > satBefore ? Label.SAT : Label.UNSAT;
        // Multiples of the golden ratio, modulo 1, are a low-discrepancy sequence.
        long position = Rng.mix(seed) + (label == Label.SAT ? satBefore : index - satBefore) * Rng.GOLDEN;
        return new Slot(index, label, choose(label, position));
    }

    private Templates.Choice choose(Label label, long position) {
        return (label == Label.SAT ? sat : unsat).at((position >>> 11) * 0x1.0p-53);
    }

    private boolean isHeldOut(Formula formula) {
        return heldOut.stream().anyMatch(formulas -> formulas.contains(formula));
    }

    private Instance constructed(Slot slot) {
        Rng rng = new Rng(seed, slot.index());
        Templates.Choice choice = slot.choice();
        for (int draws = 1; draws <= MAX_DRAWS; draws++) {
            Instance made = choice.template().construct(slot.label(), rng);
            if (!isHeldOut(made.formula())) {
                return made;
            }
            if (draws % DRAWS_PER_SIZE == 0) {
                Templates.Choice other = choose(slot.label(), rng.nextLong());
                choice = other.family().constructs(slot.label()) ? other : choice;
            }
        }
        throw onlyHeldOut();
    }

    private static BadSettingException onlyHeldOut() {
        return new BadSettingException(
                "the generator makes nothing but the benchmark's valid and test formulas, which are never trained on; choose another generator or size",
                Setting.GENERATOR,
                Setting.VARIABLES);
    }

    /** Where the wanted label does not come up, the formula is planted if it may be, and else has the other label. */
    private Instance solved(Slot slot, boolean mayPlant) {
        long start = slot.index() - slot.index() % BLOCK;
        List<Slot> sharing = LongStream.range(start, start + BLOCK)
                .mapToObj(this::slot)
                .filter(other ->
                        other.choice().template().drawsLike(slot.choice().template()))
                .toList();
        List<Long> alike = sharing.stream()
                .filter(other -> other.label() == slot.label())
                .map(Slot::index)
                .toList();
        int place = alike.indexOf(slot.index());
        DrawPool pool = pool(sharing);
        Optional<Instance> wanted = pool.get(slot.label(), place);
        if (wanted.isPresent()) {
            return wanted.get();
        }
        labeller.count("formulas " + (mayPlant ? "are planted" : "have the other label")
                + ", since the wanted one did not come up in " + DrawPool.DRAWS_PER_FORMULA + " draws");
        return mayPlant
                ? constructed(slot)
                : pool.get(slot.label() == Label.SAT ? Label.UNSAT : Label.SAT, sharing.size() - alike.size() + place)
                        .orElseThrow(() -> labeller.gaveUpOnAll(DrawPool.DRAWS_PER_FORMULA));
    }

    private DrawPool pool(List<Slot> sharing) {
        Slot first = sharing.get(0);
        DrawPool pool = new DrawPool(
                sharing.size(), number -> labeller.label(draw(first, new Rng(seed, first.index(), number))));
        synchronized (pools) {
            return sharing.size() == 1 ? pool : pools.computeIfAbsent(first.index(), absent -> pool);
        }
    }

    private Draw draw(Slot slot, Rng rng) {
        Template template = slot.choice().template();
        for (int draws = 1; draws <= MAX_DRAWS; draws++) {
            Draw draw = template.draw(rng);
            if (!isHeldOut(draw.formula())) {
                return draw;
            }
            if (draws % DRAWS_PER_SIZE == 0) {
                template = choose(slot.label(), rng.nextLong()).template();
            }
        }
        throw onlyHeldOut();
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
        return families().map(Family::describe).distinct().collect(Collectors.joining("+"))
                + (solves() && plantsSome() ? "/partly-planted" : "")
                + (solves() ? "/" + labeller.describe() : "");
    }

    private boolean plantsSome() {
        return !alwaysSolves && families().anyMatch(family -> family.constructs(Label.SAT));
    }

    /** What a topic or a dataset's state keeps, to tell this stream from others; internal. */
    public StreamIdentity identity() {
        return new StreamIdentity(
                profileId,
                describe(),
                seed,
                labelling.describeTargets(),
                sources.stream().anyMatch(source -> source.profile().first().isResized()));
    }

    public GeneratorSettings settings() {
        return settings;
    }

    public long seed() {
        return seed;
    }
}
