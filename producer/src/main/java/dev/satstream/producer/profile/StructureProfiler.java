package dev.satstream.producer.profile;

import dev.satstream.core.BadSettingException;
import dev.satstream.core.CompactFormula;
import dev.satstream.core.Formula;
import dev.satstream.core.Label;
import dev.satstream.core.Rng;
import dev.satstream.core.Setting;
import dev.satstream.producer.benchmark.Benchmark.Entry;
import dev.satstream.producer.mutate.BlockPool;
import dev.satstream.producer.mutate.EncoderGroups;
import dev.satstream.producer.mutate.Parent;
import dev.satstream.producer.mutate.Recombined;
import dev.satstream.producer.mutate.Rewired;
import dev.satstream.producer.structure.Randomness;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds what structure a train split has, and so which generator suits it. */
final class StructureProfiler {
    /** The most that structure adds to a profile. */
    private static final int MAX_BYTES = 16 << 20;
    // Enough to find any structure, in a heap that does not grow with the benchmark.
    private static final int MAX_FORMULAS = 4000;
    private static final long MAX_LITERALS = 8_000_000;
    private static final int RANDOMNESS_SAMPLE = 200;
    // In a small benchmark of many sizes most formulas are alone in theirs, and recombining the others still pays.
    private static final double LEAST_GROUPED = 0.25;
    // Random formulas often come as twins that share most clauses, which is no sign of an encoder.
    private static final int LEAST_RANDOM_GROUP = 5;

    /**
     * A generator with the real formulas in its form.
     *
     * @param draws whether its variants are as good as real ones, so that they can be further parents
     */
    private record Plan(
            GeneratorChoice generator,
            String reason,
            List<ParentSearch.Original> originals,
            boolean draws,
            long poolBytes) {}

    private final Profiler settings;
    private final List<Entry> sample = new ArrayList<>();
    private final Randomness randomness;

    private StructureProfiler(Profiler settings, List<Entry> training) {
        this.settings = settings;
        List<Entry> shuffled = new ArrayList<>(training);
        new Rng(0).shuffle(shuffled);
        long literals = 0;
        for (int i = 0; i < Math.min(MAX_FORMULAS, shuffled.size()) && literals < MAX_LITERALS; i++) {
            sample.add(shuffled.get(i));
            literals += shuffled.get(i).instance().formula().literals();
        }
        randomness = Randomness.of(sample.stream()
                .limit(RANDOMNESS_SAMPLE)
                .map(StructureProfiler::compact)
                .toList());
    }

    static Optional<ProfilePart> measure(Profiler settings, List<Entry> training) {
        if (settings.choice() == GeneratorChoice.SHAPES) {
            return Optional.empty();
        }
        StructureProfiler profiler = new StructureProfiler(settings, training);
        Optional<Plan> plan = switch (settings.choice()) {
            case RECOMBINE ->
                Optional.of(profiler.recombination(0, 0)
                        .orElseThrow(() -> new BadSettingException(
                                "no two train formulas share an encoder and its numbering, so there is nothing to recombine",
                                Setting.GENERATOR)));
            case REWIRE -> profiler.rewiring(true);
            default ->
                profiler.recombination(LEAST_GROUPED, profiler.randomness.hasRandomSigns() ? LEAST_RANDOM_GROUP : 0)
                        .or(() -> profiler.rewiring(false));
        };
        return plan.flatMap(chosen -> profiler.parents(
                chosen, training.stream().map(entry -> entry.instance().label()).collect(Collectors.toSet())));
    }

    /** Empty unless more than this share of the formulas are in encoder groups, of at least this mean size. */
    private Optional<Plan> recombination(double leastShare, int leastSize) {
        List<Optional<Recombined>> found = EncoderGroups.of(
                sample.stream().map(StructureProfiler::inOwnNumbering).toList());
        long grouped = found.stream().flatMap(Optional::stream).count();
        List<BlockPool> pools = found.stream()
                .flatMap(Optional::stream)
                .map(Recombined::pool)
                .distinct()
                .toList();
        long poolBytes = pools.stream().mapToLong(ParentJson::bytes).sum();
        if (grouped <= leastShare * sample.size()
                || grouped < (long) leastSize * pools.size()
                || poolBytes > MAX_BYTES / 2) {
            return Optional.empty();
        }
        return Optional.of(new Plan(
                GeneratorChoice.RECOMBINE,
                grouped + " of " + sample.size()
                        + " train formulas share an encoder and its numbering with others, in " + pools.size()
                        + (pools.size() == 1 ? " group" : " groups")
                        + (grouped < sample.size() ? "; the rest are rewired" : ""),
                // Leaving out the formulas that are alone in their size would lose those sizes.
                IntStream.range(0, sample.size())
                        .mapToObj(f -> found.get(f)
                                .map(variant -> new ParentSearch.Original(sample.get(f), () -> variant))
                                .orElseGet(() -> toRewire(sample.get(f))))
                        .toList(),
                true,
                poolBytes));
    }

    /** Closing the gaps in each formula's numbering would shift shared variables apart, so only vast gaps are closed. */
    private static Formula inOwnNumbering(Entry entry) {
        Formula formula = entry.instance().formula();
        return formula.variables() <= formula.literals() ? formula.normalized() : compact(entry);
    }

    private static Formula compact(Entry entry) {
        return CompactFormula.normalized(entry.instance()).formula();
    }

    /** Empty for uniform random formulas, which the shapes describe in full, unless it was asked for. */
    private Optional<Plan> rewiring(boolean asked) {
        boolean randomSigns = randomness.hasRandomSigns();
        boolean uniform = randomSigns && randomness.hasUniformVariables();
        if (uniform && !asked) {
            return Optional.empty();
        }
        String reason = uniform
                ? "it was chosen, though the formulas look uniformly random"
                : randomSigns
                        ? "the signs look random, but the variables cluster or are skewed"
                        : "the formulas are structured, but "
                                + (asked
                                        ? "recombining was not chosen"
                                        : "too few share an encoder and its numbering to be recombined")
                                + "; each child stays close to one real formula";
        return Optional.of(new Plan(
                GeneratorChoice.REWIRE,
                reason,
                sample.stream().map(this::toRewire).toList(),
                randomSigns,
                0));
    }

    private ParentSearch.Original toRewire(Entry entry) {
        return new ParentSearch.Original(entry, () -> Rewired.of(compact(entry), randomness.hasRandomSigns()));
    }

    private Optional<ProfilePart> parents(Plan plan, Set<Label> labels) {
        List<Parent> parents = Stream.of(Label.values())
                .flatMap(label -> new ParentSearch(settings, label, (MAX_BYTES - plan.poolBytes()) / 2)
                        .find(plan.originals(), plan.draws()).stream())
                .toList();
        Parents part = new Parents(plan.generator().toString(), Parents.LATEST_REVISION, plan.reason(), parents);
        Optional<Label> missing = Stream.of(Label.values())
                .filter(label -> labels.contains(label) && !part.canGenerate(label))
                .findFirst();
        if (missing.isEmpty()) {
            return Optional.of(part);
        }
        String problem = "the " + plan.generator() + " generator needs a certificate for one " + missing.get()
                + " formula at least, and Sat4j found none within its limits";
        BadSettingException.require(settings.choice() == GeneratorChoice.AUTO, problem, Setting.GENERATOR);
        settings.notices()
                .accept(problem + "; the profile holds only shapes, so its stream loses the benchmark's structure");
        return Optional.empty();
    }
}
